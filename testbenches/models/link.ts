export interface LinkSettings {
  warmCycles: number;
  acquireCycles: number;
  settleCycles: number;
  offset: number;
  wakeOnSquelch: boolean;
}

export interface LinkEvents {
  earlyEios: boolean;
  eieos: boolean;
  squelchExit: boolean;
}

const signed16 = (value: number) => (value << 16) >> 16;
const clamp = (value: number, limit: number) => Math.max(-limit, Math.min(limit - 1, value));

export class LoopProtectModel {
  private state: "ACTIVE" | "WARMUP" | "SLEEP" | "ACQUIRE" = "ACTIVE";
  private timer = 0;
  private age = 65535;
  private needAcquire = false;
  private inject = false;

  constructor(private readonly settings: LinkSettings) {}

  /** This cycle's outputs. */
  step(events: LinkEvents) {
    const { state, inject } = this;
    const active = state === "ACTIVE";
    const cdr = active || state === "ACQUIRE";
    const save = active && events.earlyEios && this.age >= this.settings.settleCycles && !inject;

    const move = this.move(events);
    this.inject = move === "wake";
    if (move === "wake") this.state = this.settings.acquireCycles === 0 ? "ACTIVE" : "ACQUIRE";
    else if (move) this.state = move;
    this.timer = move ? 0 : this.timer + 1;
    if (inject) this.age = 0;
    else if (cdr) this.age = Math.min(65535, this.age + 1);
    return { state, inject, save, squelchArm: !cdr, enable: { cdr, dfe: active, agc: active, ctoc: active } };
  }

  private move({ earlyEios, eieos, squelchExit }: LinkEvents) {
    if (this.state === "SLEEP") return eieos || (squelchExit && this.settings.wakeOnSquelch) ? "wake" : undefined;
    if (this.state === "WARMUP") {
      this.needAcquire ||= eieos;
      if (this.timer !== this.settings.warmCycles - 1) return undefined;
      if (!squelchExit && !eieos) return "SLEEP";
      return this.needAcquire ? "wake" : "ACTIVE";
    }
    if (earlyEios) {
      this.needAcquire = this.state === "ACQUIRE";
      return "WARMUP";
    }
    return this.state === "ACQUIRE" && this.timer === this.settings.acquireCycles - 1 ? "ACTIVE" : undefined;
  }
}

export class CdrFilterModel {
  phase = 0;
  frequency: number;
  saved: number;

  constructor(private readonly gains: { proportionalGain: number; integralGain: number; initialFrequency: number }) {
    this.frequency = this.saved = gains.initialFrequency;
  }

  step(inputs: { detector: number; enable: boolean; save: boolean; inject: boolean; offset: number }) {
    const { frequency, saved } = this;
    if (inputs.save) this.saved = frequency;
    if (!inputs.enable) return;
    this.phase = (this.phase + this.gains.proportionalGain * inputs.detector + (frequency >> 4)) & 0xffff;
    const next = inputs.inject ? saved + inputs.offset : frequency + this.gains.integralGain * inputs.detector;
    this.frequency = clamp(next, 32768);
  }
}

/** The protection, its filter and the analogue stand-in, in a closed loop. */
export class ReceiverModel {
  readonly filter = new CdrFilterModel({ proportionalGain: 256, integralGain: 16, initialFrequency: 320 });
  private readonly protect: LoopProtectModel;
  private sender = 0;
  private codes = [0, 0, 0];
  private noise = 0xace1;

  constructor(private readonly settings: LinkSettings) {
    this.protect = new LoopProtectModel(settings);
  }

  /** One idle period and `liveCycles` of signal: the cycles until all are good, or `undefined` if the last is bad. */
  idleAndWake({ freezeAt, jump, liveCycles }: { freezeAt: number; jump: number; liveCycles: number }) {
    let lastBad = 0;
    for (let cycle = 0; cycle < 206 + liveCycles; cycle++) {
      if (cycle === 206) this.sender += jump;
      const squelchExit = cycle < 6 || cycle > 205;
      if (!this.step({ earlyEios: cycle === freezeAt, eieos: cycle === 214, squelchExit })) lastBad = cycle;
    }
    return lastBad === 205 + liveCycles ? undefined : lastBad - 205;
  }

  private step(events: LinkEvents) {
    const idle = !events.squelchExit;
    const error = signed16(this.sender - this.filter.phase);
    const spoilage = this.codes.reduce((sum, code) => sum + Math.abs(code), 0);
    let detector = error >= 0 ? 1 : -1;
    if (Math.abs(error) >= 24576 - 32 * spoilage) detector = 0;
    if (idle) detector = this.noise & 1 ? 1 : -1;

    const { enable, save, inject } = this.protect.step(events);
    this.filter.step({ detector, enable: enable.cdr, save, inject, offset: this.settings.offset });
    const adapt = (code: number) => (idle || Math.abs(error) >= 12288 ? clamp(code + 1, 128) : code - Math.sign(code));
    this.codes = [enable.dfe, enable.agc, enable.ctoc].map((on, loop) =>
      on ? adapt(this.codes[loop]) : this.codes[loop],
    );
    this.sender = (this.sender + 20) & 0xffff;
    this.noise = (this.noise >> 1) ^ (this.noise & 1 ? 0xb400 : 0);
    return !idle && Math.abs(error) < 8192 && spoilage <= 24;
  }
}
