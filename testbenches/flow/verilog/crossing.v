module crossing (input fast, slow, resetn, input [3:0] data, output reg [3:0] held, output reg [3:0] total);
  reg [3:0] taken = 0;
  always @(posedge fast) held <= resetn ? data : 4'd7;
  always @(posedge slow) begin
    taken <= resetn ? held : 4'd0;
    total <= resetn ? total + taken : 4'd1;
  end
endmodule
