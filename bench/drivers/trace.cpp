#include "serve.h"
#include "verilated_vcd_c.h"

int main(int, char** arguments) {
  VerilatedContext context;
  context.traceEverOn(true);
  Vtop top{&context};
  VerilatedVcdC vcd;
  top.trace(&vcd, 99);
  vcd.open(arguments[1]);
  reset(top);
  uint64_t time = 0;
  serve([&](long long cycles) {
    for (long long half = 0; half < 2 * cycles; half++) {
      top.clock = half & 1;
      top.eval();
      vcd.dump(time += 5);
    }
    return top.checksum;
  });
}
