// Plain, tight Verilog for three of the library's blocks, at 8 bits: what their costs are held against.
// Like those, they power up in their reset state.

module TightFifo (
  input clock, input reset,
  input in_valid, output in_ready, input [7:0] in_bits,
  output out_valid, input out_ready, output [7:0] out_bits,
  output reg [4:0] count
);
  reg [7:0] items [0:15];
  reg [3:0] head = 0, tail = 0;
  initial count = 0;
  wire push = in_valid && in_ready;
  wire pop = out_valid && out_ready;
  integer index;
  initial for (index = 0; index < 16; index = index + 1) items[index] = 0;
  assign in_ready = !count[4];
  assign out_valid = count != 0;
  assign out_bits = items[head];
  always @(posedge clock) begin
    if (push) items[tail] <= in_bits;
    if (reset) begin
      head <= 0;
      tail <= 0;
      count <= 0;
    end else begin
      if (push) tail <= tail + 1;
      if (pop) head <= head + 1;
      if (push != pop) count <= count + {{4{pop}}, 1'b1};
    end
  end
endmodule

module TightSkidBuffer (
  input clock, input reset,
  input in_valid, output reg in_ready, input [7:0] in_bits,
  output out_valid, input out_ready, output [7:0] out_bits
);
  reg [7:0] spare = 0;
  initial in_ready = 1;
  assign out_valid = in_valid || !in_ready;
  assign out_bits = in_ready ? in_bits : spare;
  always @(posedge clock) begin
    if (in_ready) spare <= in_bits;
    in_ready <= reset || out_ready || !out_valid;
  end
endmodule

module TightArbiter (
  input clock, input reset,
  input in_0_valid, output in_0_ready, input [7:0] in_0_bits,
  input in_1_valid, output in_1_ready, input [7:0] in_1_bits,
  input in_2_valid, output in_2_ready, input [7:0] in_2_bits,
  input in_3_valid, output in_3_ready, input [7:0] in_3_bits,
  output out_valid, input out_ready, output [7:0] out_bits,
  output [1:0] chosen
);
  // The inputs that come first: those after the last winner, and a winner that is still waiting.
  reg [3:0] first = 0;
  wire [3:0] requests = {in_3_valid, in_2_valid, in_1_valid, in_0_valid};
  wire [3:0] early = requests & first;
  wire [3:0] candidates = |early ? early : requests;
  wire [3:0] after = {|candidates[2:0], |candidates[1:0], candidates[0], 1'b0};
  wire [3:0] grant = candidates & ~after;
  assign chosen = {grant[3] | grant[2], grant[3] | grant[1]};
  assign out_valid = |requests;
  assign out_bits = chosen[1] ? (chosen[0] ? in_3_bits : in_2_bits) : (chosen[0] ? in_1_bits : in_0_bits);
  assign {in_3_ready, in_2_ready, in_1_ready, in_0_ready} = grant & {4{out_ready}};
  always @(posedge clock) begin
    if (reset) first <= 0;
    else if (out_valid) first <= out_ready ? after : after | grant;
  end
endmodule
