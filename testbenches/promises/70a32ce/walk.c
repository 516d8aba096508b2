/* Built with `gcc -O1 -static -nostdlib`, for x86-64. It fills a table, and then reads it in strides. */
static volatile int table[1024];

void _start(void) {
  for (int index = 0; index < 1024; index += 4) table[index] = index;
  for (int pass = 0; pass < 4; pass++)
    for (int index = pass; index < 1024; index += 16) table[index & 7] += table[index];
  __asm__ volatile("syscall" : : "a"(60), "D"(0));
}
