#include "serve.h"

int main() {
  VerilatedContext context;
  Vtop top{&context};
  reset(top);
  serve([&](long long cycles) {
    for (long long cycle = 0; cycle < cycles; cycle++) tick(top);
    return top.checksum;
  });
}
