module storage #(parameter [7:0] START = 8'd5, parameter MODE = "up") (
  input clk, rst_n, clear, input [3:0] strobe, input [2:0] address, input [31:0] data,
  output reg [31:0] word, output [7:0] offset_word, output [7:0] count, output reg [3:0] ring = 4'b0010, output [7:0] lanes
);
  reg [31:0] ram [0:7];
  reg [7:0] raised [4:11];
  integer index;
  initial begin
    word = 0;
    for (index = 0; index < 8; index = index + 1) begin
      ram[index] = index * 3;
      raised[index + 4] = 100 + index;
    end
  end
  always @(posedge clk) begin
    for (index = 0; index < 4; index = index + 1) if (strobe[index]) ram[address][8 * index +: 8] <= data[8 * index +: 8];
    if (strobe == 15 && data[0]) ram[data[3:1]] <= ~data;
    word <= ram[address];
    // Some of these writes are out of range.
    if (strobe[0]) raised[data[11:8]] <= data[7:0];
    ring <= {ring[2:0], ring[3]};
  end
  assign offset_word = raised[address + 4];

  // An asynchronous reset that comes from a register.
  reg cleared = 0;
  always @(posedge clk) cleared <= clear & data[5] & data[6];
  counter #(.START(START), .STEP(MODE == "up" ? 1 : -1)) main (.clk(clk), .rst_n(rst_n), .enable(strobe[1]), .value(count));
  genvar lane;
  generate for (lane = 0; lane < 2; lane = lane + 1) begin : side
    reg [3:0] seen = 9;
    always @(posedge clk or posedge cleared) if (cleared) seen <= 9; else seen <= seen + strobe[lane];
    assign lanes[4 * lane +: 4] = seen;
  end endgenerate
endmodule

module counter #(parameter [7:0] START = 0, STEP = 1) (input clk, rst_n, enable, output [7:0] value);
  reg [7:0] total;
  always @(posedge clk or negedge rst_n) if (!rst_n) total <= START; else if (enable) total <= total + STEP;
  assign value = total;
endmodule
