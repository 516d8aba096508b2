#!/bin/sh
# Valgrind starts this in place of itself at every exec, with its own flags, then the program and its arguments.
# Left to itself it traces either no exec, or those of every child too, into the same log.
# The variables have a prefix, since setting one that the program inherits would change it.

ferrite_flags=0
for ferrite_word do
  case $ferrite_word in
    --log-file=*) ferrite_folder=$ferrite_word ;;
    -*) ;;
    *) break ;;
  esac
  ferrite_flags=$((ferrite_flags + 1))
done
ferrite_program=$ferrite_word

# Valgrind reads %% in a log's name as %.
ferrite_escaped=${ferrite_folder#--log-file=}
ferrite_escaped=${ferrite_escaped%/*}
ferrite_folder=
while [ "${ferrite_escaped#*%%}" != "$ferrite_escaped" ]; do
  ferrite_folder=$ferrite_folder${ferrite_escaped%%"%%"*}%
  ferrite_escaped=${ferrite_escaped#*%%}
done
ferrite_folder=$ferrite_folder$ferrite_escaped

# The folder is gone if a child has outlived the recording.
if { read -r ferrite_pid && read -r ferrite_valgrind; } 2>/dev/null <"$ferrite_folder/recorded" && [ "$ferrite_pid" = $$ ]; then
  printf 'exec %s\n' "$ferrite_program" >"$ferrite_folder/log"
  VALGRIND_LAUNCHER=$0 exec "$ferrite_valgrind" "$@"
fi
printf '%s\n' "$ferrite_program" 2>/dev/null >>"$ferrite_folder/children"
shift $ferrite_flags
case $ferrite_program in
  */*) exec "$@" ;;
  *) shift && exec "./$ferrite_program" "$@" ;;
esac
