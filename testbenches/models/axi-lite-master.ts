/** Software on an AXI4-Lite slave port. Each call steps the simulation until its answer has come. */
export function axiLiteMaster(sim, port, { stall = 0 } = {}) {
  const [aw, w, ar] = [port.aw, port.w, port.ar].map((channel) => sim.source(channel, { stall }));
  const [b, r] = [port.b, port.r].map((channel) => sim.sink(channel, { stall }));
  const answer = (sink) => {
    sim.stepUntil(() => sink.items.length > 0, { limit: 1000 });
    return sink.items.shift();
  };
  return {
    /** Returns the response, such as "OKAY". */
    write(address: number, data: number, strobe = 0b1111): string {
      aw.push({ address, prot: 0 });
      w.push({ data, strobe });
      return answer(b).response;
    },
    read(address: number): { data: number; response: string } {
      ar.push({ address, prot: 0 });
      return answer(r);
    },
  };
}
