// Answers each count of cycles on standard input with the processor time that they took, and a checksum.
#include <cstdio>
#include <ctime>
#include "Vtop.h"

inline void tick(Vtop& top) {
  top.clock = 0;
  top.eval();
  top.clock = 1;
  top.eval();
}

inline void reset(Vtop& top) {
  // An asynchronous reset needs its edge.
  top.reset = 0;
  top.eval();
  top.reset = 1;
  tick(top);
  top.reset = 0;
}

template <typename Run> void serve(Run run) {
  for (long long cycles; std::scanf("%lld", &cycles) == 1;) {
    const std::clock_t start = std::clock();
    const unsigned checksum = run(cycles);
    std::printf("\nresult %u %.6f\n", checksum, double(std::clock() - start) / CLOCKS_PER_SEC);
    std::fflush(stdout);
  }
}
