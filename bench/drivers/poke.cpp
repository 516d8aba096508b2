// The same loop as `pokeAndPeek` in ../testbench.ts.
#include "serve.h"

int main() {
  VerilatedContext context;
  Vtop top{&context};
  reset(top);
  uint32_t random = 1, checksum = 0;
  serve([&](long long cycles) {
    for (long long cycle = 0; cycle < cycles; cycle++) {
      random = random * 1664525 + 1013904223;
      const bool takes = (random >> 28 & 3) != 0;
      top.in_valid = random >> 30 != 0;
      top.in_bits = random;
      top.out_ready = takes;
      top.clock = 0;
      top.eval();
      if (top.in_ready) checksum++;
      if (top.out_valid && takes) checksum = checksum * 31 + top.out_bits;
      top.clock = 1;
      top.eval();
    }
    return checksum;
  });
}
