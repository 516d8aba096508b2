import { Bool, Enum, indexBits, SInt, Struct, UInt, type Value, Vec } from "../../../hdl/index.js";
import { flag, integer, type Resolved } from "../../common/options.js";
import { areas, coordinateBits, fifoDepth, pixelBits } from "../options.js";

export const windowCacheOptions = {
  pixelBits,
  coordinateBits,
  areas,
  scanners: integer(4, [1, 4], "Scanners, each of which adds its taps to every window."),
  cachePixels: integer(4096, [16, 262_144], "Pixels that the RAM holds."),
  tableWords: integer(512, [0, 4096], "Words in the table of offsets; 0 removes POLAR and LUT."),
  singlePort: flag(false, "Use a RAM with one port, on which a write holds up a read."),
  fifoDepth,
};

export type WindowShape = Resolved<typeof windowCacheOptions>;

export const ScanMode = Enum("LINE", "COLUMN", "RECURSIVE", "POLAR", "LUT");
export const Destination = Enum("HIST", "PIPE", "CONTROL");

/** The size of the images, and the grid of anchors at which windows are taken. */
export function Grid({ coordinateBits }: WindowShape) {
  const Coordinate = UInt(coordinateBits);
  return Struct({
    width: Coordinate,
    height: Coordinate,
    firstX: Coordinate,
    firstY: Coordinate,
    countX: Coordinate,
    countY: Coordinate,
    stepX: Coordinate,
    stepY: Coordinate,
  });
}

/** The `rows` rows of the RAM from `offset`, and how many rows above and below the anchor its taps may reach. */
export function Area({ coordinateBits, cachePixels }: WindowShape) {
  const Rows = UInt(coordinateBits);
  return Struct({ enable: Bool, offset: UInt(indexBits(cachePixels)), rows: Rows, up: Rows, down: Rows });
}

/** What a scanner has in every mode. */
export const scannerFields = {
  enable: Bool,
  area: UInt(2),
  mode: ScanMode,
  destination: Destination,
  feedback: Bool,
  lastPerWindow: Bool,
};

export const TableIndex = UInt(13);
export const RayCount = UInt(8);

export const Scanner = Struct({
  ...scannerFields,
  /** For LINE, COLUMN and RECURSIVE: offsets from the anchor, with both ends included. */
  rectangle: Struct({ left: SInt(8), right: SInt(8), top: SInt(8), bottom: SInt(8) }),
  /** For POLAR and LUT: the first word in the table. */
  table: TableIndex,
  polar: Struct({
    angles: TableIndex,
    firstAngle: TableIndex,
    angleStep: TableIndex,
    rays: RayCount,
    radius: RayCount,
  }),
  /** For LUT: how many words. */
  length: TableIndex,
});

export const WindowSettings = (shape: WindowShape) =>
  Struct({ grid: Grid(shape), areas: Vec(shape.areas, Area(shape)), scanners: Vec(shape.scanners, Scanner) });

export type WindowSettings = Value<ReturnType<typeof WindowSettings>>;
