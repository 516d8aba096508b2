// A packet switch in ordinary hand-written Verilog: four senders, input FIFOs, a round-robin crossbar, and receivers
// that check each packet's CRC-32. A packet is a header byte (length and port), its payload and four bytes of CRC.

module crc32_byte (input [31:0] crc, input [7:0] data, output reg [31:0] next);
  integer i;
  always @* begin
    next = crc ^ {24'b0, data};
    for (i = 0; i < 8; i = i + 1) next = (next >> 1) ^ (next[0] ? 32'hedb88320 : 32'b0);
  end
endmodule

module sender #(parameter [15:0] SEED = 1) (
  input clk, input rst_n,
  output valid, input ready, output reg [7:0] data, output last
);
  localparam IDLE = 2'd0, HEADER = 2'd1, PAYLOAD = 2'd2, TRAILER = 2'd3;
  reg [1:0] state;
  reg [15:0] lfsr;
  reg [5:0] left;
  reg [31:0] crc;
  wire [31:0] crc_next;
  crc32_byte check (.crc(crc), .data(data), .next(crc_next));

  assign valid = state != IDLE;
  assign last = state == TRAILER && left == 0;
  always @* data = state == TRAILER ? crc[7:0] : lfsr[7:0];

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      state <= IDLE;
      lfsr <= SEED;
      left <= 0;
      crc <= 0;
    end else if (ready || !valid) begin
      lfsr <= {lfsr[14:0], lfsr[15] ^ lfsr[13] ^ lfsr[12] ^ lfsr[10]};
      left <= left - 1'b1;
      case (state)
        IDLE: if (lfsr[11:8] == 0) begin
          state <= HEADER;
          crc <= 32'hffffffff;
        end
        HEADER: begin
          state <= PAYLOAD;
          left <= lfsr[7:2];
          crc <= crc_next;
        end
        PAYLOAD: begin
          crc <= crc_next;
          if (left == 0) begin
            state <= TRAILER;
            left <= 3;
          end
        end
        TRAILER: begin
          crc <= crc >> 8;
          if (last) state <= IDLE;
        end
      endcase
    end
endmodule

module fifo #(parameter WIDTH = 9, ADDRESS = 5) (
  input clk, input rst_n,
  input in_valid, output in_ready, input [WIDTH-1:0] in_data,
  output out_valid, input out_ready, output [WIDTH-1:0] out_data
);
  reg [WIDTH-1:0] items [0:(1<<ADDRESS)-1];
  reg [ADDRESS:0] head, tail;
  assign in_ready = (head ^ tail) != {1'b1, {ADDRESS{1'b0}}};
  assign out_valid = head != tail;
  assign out_data = items[head[ADDRESS-1:0]];

  always @(posedge clk) if (in_valid && in_ready) items[tail[ADDRESS-1:0]] <= in_data;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      head <= 0;
      tail <= 0;
    end else begin
      if (in_valid && in_ready) tail <= tail + 1'b1;
      if (out_valid && out_ready) head <= head + 1'b1;
    end
endmodule

module receiver (
  input clk, input rst_n,
  input valid, input [7:0] data, input last,
  output reg [15:0] good, output reg [15:0] bytes
);
  reg [31:0] crc;
  wire [31:0] crc_next;
  crc32_byte check (.crc(crc), .data(data), .next(crc_next));

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      crc <= 32'hffffffff;
      good <= 0;
      bytes <= 0;
    end else if (valid) begin
      bytes <= bytes + 1'b1;
      crc <= last ? 32'hffffffff : crc_next;
      if (last && crc_next == 0) good <= good + 1'b1;
    end
endmodule

module packet_switch (input clk, input rst_n, input [3:0] stall, output [63:0] good, output [63:0] bytes);
  wire [3:0] waiting, taken;
  wire [35:0] heads;
  wire [15:0] grants;
  reg [3:0] routed;

  genvar p;
  generate
    for (p = 0; p < 4; p = p + 1) begin : inputs
      wire valid, ready, last;
      wire [7:0] data;
      sender #(.SEED(16'h1357 * (p + 1))) source (clk, rst_n, valid, ready, data, last);
      fifo queue (clk, rst_n, valid, ready, {last, data}, waiting[p], taken[p], heads[9*p +: 9]);
      assign taken[p] = grants[p] | grants[4+p] | grants[8+p] | grants[12+p];
    end

    for (p = 0; p < 4; p = p + 1) begin : outputs
      reg busy;
      reg [1:0] owner, candidate, winner;
      reg found;
      integer i;
      always @* begin
        found = 0;
        winner = owner;
        for (i = 1; i <= 4; i = i + 1) begin
          candidate = owner + i[1:0];
          if (!found && waiting[candidate] && !routed[candidate] && heads[9*candidate +: 2] == p) begin
            found = 1;
            winner = candidate;
          end
        end
      end

      wire moves = busy && waiting[owner] && !stall[p];
      wire [8:0] item = heads[9*owner +: 9];
      assign grants[4*p +: 4] = moves ? 4'b1 << owner : 4'b0;
      always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
          busy <= 0;
          owner <= 0;
        end else if (!busy) begin
          busy <= found;
          owner <= winner;
        end else if (moves && item[8]) busy <= 0;
      receiver sink (clk, rst_n, moves, item[7:0], item[8], good[16*p +: 16], bytes[16*p +: 16]);
    end
  endgenerate

  integer k;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) routed <= 0;
    else for (k = 0; k < 4; k = k + 1) if (taken[k]) routed[k] <= !heads[9*k+8];
endmodule
