/** No pipe holds less, so sending this much never waits for a program that is itself waiting to be read. */
const pageBytes = 4096;

/** All the commands that have changed a simulator's state, so that another can be brought to the same point. */
export class Journal {
  private readonly full: Buffer[] = [];
  private last = "";

  add(commands: string): void {
    if (this.last.length + commands.length > pageBytes) {
      this.full.push(Buffer.from(this.last, "latin1"));
      this.last = "";
    }
    this.last += commands;
  }

  /** Each may be sent whole before any reply is read. */
  *pages(): Generator<string> {
    for (const page of this.full) yield page.toString("latin1");
    yield this.last;
  }
}
