/** A bad option, argument or file, as opposed to a fault in a design. The command prints it and exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}
