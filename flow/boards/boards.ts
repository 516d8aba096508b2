import { defineBoard } from "./board.js";

/** 1BitSquared's iCEBreaker. `leds` and `buttons` are on the snap-off section, which takes the pins of `pmod2`. */
export const icebreaker = defineBoard({
  name: "icebreaker",
  device: "up5k",
  package: "sg48",
  clock: { pin: 35, mhz: 12 },
  pins: {
    rx: 6,
    tx: 9,
    led: { pin: 37, activeLow: true },
    redLed: { pin: 11, activeLow: true },
    button: { pin: 10, activeLow: true },
    leds: [26, 27, 25, 23, 21],
    buttons: [20, 19, 18],
    pmod1a: [4, 2, 47, 45, 3, 48, 46, 44],
    pmod1b: [43, 38, 34, 31, 42, 36, 32, 28],
    pmod2: [27, 25, 21, 19, 26, 23, 20, 18],
  },
});

/** Lattice's iCEstick. `led` is the green one, which is also `leds[4]`. */
export const icestick = defineBoard({
  name: "icestick",
  device: "hx1k",
  package: "tq144",
  clock: { pin: 21, mhz: 12 },
  pins: {
    rx: 9,
    tx: 8,
    led: 95,
    leds: [99, 98, 97, 96, 95],
    pmod: [78, 79, 80, 81, 87, 88, 90, 91],
  },
});

/** The boards that `--board` knows by name. */
export const boards = { icebreaker, icestick } as const;
