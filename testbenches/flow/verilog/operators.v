// Every operator, with operands of unequal widths. Nothing here can be X.
module operators #(parameter A = 8, parameter B = 5, parameter Y = 11) (
  input [A-1:0] a, input [B-1:0] b, input signed [A-1:0] p, input signed [B-1:0] q, input [2:0] n,
  output [10*Y-1:0] plain, signs, output [8*Y-1:0] shifts, output [23:0] tests,
  output signed [Y-1:0] difference, output [3:0] part, output reg [15:0] placed, output [Y-1:0] power
);
  wire [Y-1:0] u0 = a + b, u1 = a - b, u2 = a * b, u3 = b == 0 ? 0 : a / b, u4 = b == 0 ? 0 : a % b;
  wire [Y-1:0] u5 = a & b, u6 = a | ~b, u7 = a ^ b, u8 = a ~^ b, u9 = -a + p;
  assign plain = {u0, u1, u2, u3, u4, u5, u6, u7, u8, u9};
  wire signed [Y-1:0] s0 = p + q, s1 = p - q, s2 = p * q, quotient = p / q, rest = p % q;
  wire signed [Y-1:0] s3 = q == 0 ? 0 : quotient, s4 = q == 0 ? 0 : rest;
  wire signed [Y-1:0] s5 = p & q, s6 = p | ~q, s7 = p ^ q, s8 = p ~^ q, s9 = -p;
  assign signs = {s0, s1, s2, s3, s4, s5, s6, s7, s8, s9};
  wire [Y-1:0] h0 = a << n, h1 = a >> n, h2 = p >>> n, h3 = p >> n, h4 = p <<< n, h5 = a >>> n;
  wire [Y-1:0] h6 = a << b[B-1:B/2] % 128, h7 = p >>> 2;
  assign shifts = {h0, h1, h2, h3, h4, h5, h6, h7};
  assign tests = {a < b, a <= b, a > b, a >= b, a == b, a != b, p < q, p <= q, p > q, p >= q, p == q, p != q,
    &a, |a, ^a, ~^a, ~&b, !a, a && b, a || n, a === b, a !== b, p < b, q < 0};
  assign difference = p - q;
  wire [19:4] window = {a, b, p, q, 12'habc} >> 3;
  assign part = window[n + 4 +: 4] ^ window[19 - n -: 4];
  always @* begin
    placed = 16'h8001;
    placed[n * 2 +: 2] = q;
  end
  assign power = 2 ** n;
endmodule
