module choices (input [3:0] code, input [7:0] a, b, output reg [7:0] chosen, wild, first, looked_up, output [3:0] ripple);
  always @* begin
    case (code)
      0, 7: chosen = a;
      1: chosen = b;
      2, 3, 12: chosen = a + b;
      default: chosen = 8'h5a;
    endcase
    casez (code)
      4'b1??1: wild = a;
      4'b?1??: wild = b;
      4'b0000: wild = 1;
      default: wild = 2;
    endcase
    first = 0;
    (* parallel_case *)
    case (1'b1)
      code[0]: first = a;
      code[1]: first = b;
      code[2]: first = 9;
    endcase
    case (code)
      0: looked_up = 3; 1: looked_up = 14; 2: looked_up = 15; 3: looked_up = 92; 4: looked_up = 65;
      5: looked_up = 35; 6: looked_up = 89; 7: looked_up = 79; 8: looked_up = 32; 9: looked_up = 38;
      default: looked_up = 46;
    endcase
  end
  // A word that feeds itself, though no bit does.
  assign ripple = {ripple[2:0], a[0]} ^ code;
endmodule
