declare type Action = (typeof actions)[number];
declare const actions: readonly [
    "none",
    "serve",
    "fill",
    "wait",
    "supply",
    "flush"
];
declare function AddressGenerator(options?: Options<typeof addressGeneratorOptions>): Module<{
    settings: Port<"input", StructType<{
        base: UIntType;
        pitch: UIntType;
        width: UIntType;
        height: UIntType;
        size: UIntType;
        column: BoolType;
    }>>;
    start: Port<"input", BoolType>;
    busy: Port<"output", BoolType>;
    done: Port<"output", BoolType>;
    out: Port<"output", DecoupledType<StructType<{
        address: UIntType;
        endOfLine: BoolType;
        last: BoolType;
    }>>>;
}>;
declare const addressGeneratorOptions: {
    addressBits: Option_2<number>;
    coordinateBits: Option_2<number>;
};
declare const Allocation: PrefetcherGenerator<{
    mode: Option_2<"create" | "prefetch" | "both">;
    regionLines: Option_2<number>;
    entries: Option_2<number>;
    maxBytes: Option_2<number>;
    queueDepth: Option_2<number>;
}, {
    fresh: Port<"output", ValidType<UIntType>>;
    hint: Port<"input", DecoupledType<StructType<{
        base: UIntType;
        bytes: UIntType;
        cancel: BoolType;
    }>>>;
    idle: Port<"output", BoolType>;
    counts: Port<"output", StructType<{
        linesMarked: UIntType;
        freshAccesses: UIntType;
        entriesReplaced: UIntType;
    }>>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function allOf(conditions: readonly Bool_2[]): Bool_2;
declare type Alternatives = PlugInChoice | readonly PlugInChoice[];
declare const amounts: readonly [
    "size",
    "ways",
    "line",
    "missRegisters",
    "cores",
    "outstanding",
    "addressBits",
    "warmup",
    "limit"
];
declare const Ampm: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    zones: Option_2<number>;
    degree: Option_2<number>;
    neighbours: Option_2<boolean>;
    useEvictions: Option_2<boolean>;
    trainOnHits: Option_2<boolean>;
    pageLines: Option_2<number>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function anyOf(conditions: readonly Bool_2[]): Bool_2;
declare interface AnyStruct extends StructType<{
    readonly [name: string]: PortType;
}> {
}
declare type AnyTarget = Destination<Type> | readonly AnyTarget[] | {
    readonly [field: string]: AnyTarget;
};
declare type AnyValue = values.Bool | values.UInt | values.SInt | values.Enum<string> | readonly AnyValue[] | {
    readonly [field: string]: AnyValue;
};
declare interface AnyVec extends VecType<PortType> {
}
declare type ArbiterOptions<T extends Type> = {
    type: T;
} & Options<typeof arbiterOptions>;
declare const arbiterOptions: {
    inputs: Option_2<number>;
};
declare function assemblePixelProgram(source: string, { file }?: {
    file?: string;
}): number[];
declare function assembleSimd(source: string, { file }?: {
    file?: string;
}): number[];
declare function assert(test: BoolLike, message?: string): void;
declare function assume(test: BoolLike, message?: string): void;
declare function AsyncFifo<T extends Type>({ type, ...options }: {
    type: T;
} & Options<typeof asyncFifoOptions>): Module<{
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", DecoupledType<T>>;
    inClock: Port<"input", ClockType>;
    inReset: Port<"input", BoolType>;
    outClock: Port<"input", ClockType>;
    outReset: Port<"input", BoolType>;
}>;
declare const asyncFifoOptions: {
    depth: Option_2<number>;
    stages: Option_2<number>;
};
declare function at(vector: readonly boolean[], index: UIntLike): Bool_2;
declare function at(vector: readonly (number | bigint)[], index: UIntLike): UInt;
declare function at<const Name extends string>(vector: readonly Name[], index: UIntLike): NameChoice<Name>;
declare function at<Vector extends readonly object[]>(vector: Vector, index: UIntLike): Vector[number];
declare function at(vector: readonly UIntLike[], index: UIntLike): UInt;
declare type Attributes = Readonly<Record<string, string | number | boolean>>;
declare const Axi4: (shape?: AxiShape) => StructType<{
    ar: DecoupledType<StructType<{
        id: UIntType;
        address: UIntType;
        length: UIntType;
        size: UIntType;
        burst: EnumType<"FIXED" | "INCR" | "WRAP">;
        cache: UIntType;
        prot: UIntType;
    }>>;
    r: Flipped<DecoupledType<StructType<{
        id: UIntType;
        data: UIntType;
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        last: BoolType;
    }>>>;
    aw: DecoupledType<StructType<{
        id: UIntType;
        address: UIntType;
        length: UIntType;
        size: UIntType;
        burst: EnumType<"FIXED" | "INCR" | "WRAP">;
        cache: UIntType;
        prot: UIntType;
    }>>;
    w: DecoupledType<StructType<{
        data: UIntType;
        strobe: UIntType;
        last: BoolType;
    }>>;
    b: Flipped<DecoupledType<StructType<{
        id: UIntType;
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
    }>>>;
}>;
declare type Axi4 = ReturnType<typeof Axi4>;
declare const Axi4Read: (shape?: AxiShape) => StructType<{
    ar: DecoupledType<StructType<{
        id: UIntType;
        address: UIntType;
        length: UIntType;
        size: UIntType;
        burst: EnumType<"FIXED" | "INCR" | "WRAP">;
        cache: UIntType;
        prot: UIntType;
    }>>;
    r: Flipped<DecoupledType<StructType<{
        id: UIntType;
        data: UIntType;
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        last: BoolType;
    }>>>;
}>;
declare type Axi4Read = ReturnType<typeof Axi4Read>;
declare const Axi4Write: (shape?: AxiShape) => StructType<{
    aw: DecoupledType<StructType<{
        id: UIntType;
        address: UIntType;
        length: UIntType;
        size: UIntType;
        burst: EnumType<"FIXED" | "INCR" | "WRAP">;
        cache: UIntType;
        prot: UIntType;
    }>>;
    w: DecoupledType<StructType<{
        data: UIntType;
        strobe: UIntType;
        last: BoolType;
    }>>;
    b: Flipped<DecoupledType<StructType<{
        id: UIntType;
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
    }>>>;
}>;
declare type Axi4Write = ReturnType<typeof Axi4Write>;
declare function AxiArbiter(options?: Options<typeof axiArbiterOptions>): Module<{
    in: Port<"input", VecType<StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>>;
    out: Port<"output", StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
}>;
declare const axiArbiterOptions: {
    addressBits: Option_2<number>;
    dataBits: Option_2<number>;
    idBits: Option_2<number>;
    masters: Option_2<number>;
};
declare function AxiLite(shape?: Options<typeof axiLiteOptions>): StructType<{
    aw: DecoupledType<StructType<{
        address: UIntType;
        prot: UIntType;
    }>>;
    w: DecoupledType<StructType<{
        data: UIntType;
        strobe: UIntType;
    }>>;
    b: Flipped<DecoupledType<StructType<{
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
    }>>>;
    ar: DecoupledType<StructType<{
        address: UIntType;
        prot: UIntType;
    }>>;
    r: Flipped<DecoupledType<StructType<{
        data: UIntType;
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
    }>>>;
}>;
declare type AxiLite = ReturnType<typeof AxiLite>;
declare const axiLiteOptions: {
    addressBits: Option_2<number>;
};
declare function AxiLiteRegisters<Fields extends Readonly<Record<string, RegisterField>>>({ fields, ...options }: {
    fields: Fields;
} & Options<typeof axiLiteOptions>): Module<{
    axi: Port<"input", StructType<{
        aw: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
        ar: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    locked: Port<"input", BoolType>;
    fields: Port<"output", StructType<{
        [Name in keyof Fields]: Fields[Name]["port"];
    }>>;
}>;
declare function AxiMaster(options?: Options<typeof axiMasterOptions>): Module<{
    port: Port<"input", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    axi: Port<"output", StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    busError: Port<"output", BoolType>;
}>;
declare const axiMasterOptions: {
    beats: Option_2<number>;
    pcBits: Option_2<number>;
    cores: Option_2<number>;
    outstanding: Option_2<number>;
    addressBits: Option_2<number>;
    dataBits: Option_2<number>;
    idBits: Option_2<number>;
};
declare const axiOptions: {
    addressBits: Option_2<number>;
    dataBits: Option_2<number>;
    idBits: Option_2<number>;
};
declare function axiPayloads(shape: AxiShape): {
    request: StructType<{
        id: UIntType;
        address: UIntType;
        length: UIntType;
        size: UIntType;
        burst: EnumType<"FIXED" | "INCR" | "WRAP">;
        cache: UIntType;
        prot: UIntType;
    }>;
    writeBeat: StructType<{
        data: UIntType;
        strobe: UIntType;
        last: BoolType;
    }>;
    writeAnswer: StructType<{
        id: UIntType;
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
    }>;
    readBeat: StructType<{
        id: UIntType;
        data: UIntType;
        response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        last: BoolType;
    }>;
};
declare type AxiPort = Value<Axi4Read> | Value<Axi4Write> | Value<AxiLite> | Value<AxiStream>;
declare function AxiRam(options?: Options<typeof axiRamOptions>): Module<{
    axi: Port<"input", StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
}>;
declare const axiRamOptions: {
    latency: Option_2<number>;
    outstanding: Option_2<number>;
    addressBits: Option_2<number>;
    dataBits: Option_2<number>;
    idBits: Option_2<number>;
    size: Option_2<number>;
};
declare type AxiRequest = ReturnType<typeof axiPayloads>["request"];
declare const AxiResponse: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
declare type AxiShape = Options<typeof axiOptions>;
declare function AxiStream(shape?: Options<typeof axiStreamOptions>): StructType<{
    valid: BoolType;
    ready: Flipped<BoolType>;
    bits: StructType<{
        data: UIntType;
        keep: UIntType;
        last: BoolType;
        id: UIntType;
        user: UIntType;
    }>;
}>;
declare type AxiStream = ReturnType<typeof AxiStream>;
declare const axiStreamOptions: {
    dataBits: Option_2<number>;
    idBits: Option_2<number>;
    userBits: Option_2<number>;
};
declare function BankedMemory(options?: Options<ReturnType<typeof bankedMemoryOptions>>): Module<{
    port: Port<"input", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    readQueueUsed: Port<"output", UIntType>;
    readQueueFree: Port<"output", UIntType>;
    reads: Port<"output", UIntType>;
    writes: Port<"output", UIntType>;
    activations: Port<"output", UIntType>;
    readLatency: Port<"output", UIntType>;
}>;
declare function bankedMemoryOptions(preset: MemoryPreset): {
    addressBits: Option_2<number>;
    dataBits: Option_2<number>;
    beats: Option_2<number>;
    idBits: Option_2<number>;
    pcBits: Option_2<number>;
    cores: Option_2<number>;
    lineBytes: Option_2<number>;
    storeLines: Option_2<number>;
    preset: Option_2<"ddr3-800" | "ddr3-1600" | "nvm" | "pcm">;
    channels: Option_2<2 | 4 | 1>;
    ranks: Option_2<2 | 4 | 1>;
    banks: Option_2<2 | 4 | 16 | 8>;
    rowLines: Option_2<number>;
    page: Option_2<"closed" | "open">;
    readQueue: Option_2<number>;
    writeQueue: Option_2<number>;
    hitCap: Option_2<number>;
    demandFirst: Option_2<boolean>;
    frontLatency: Option_2<number>;
    clockRatio: Option_2<number>;
    tRCD: Option_2<number>;
    tCL: Option_2<number>;
    tWL: Option_2<number>;
    tRP: Option_2<number>;
    tRPClean: Option_2<number>;
    tRAS: Option_2<number>;
    tRC: Option_2<number>;
    tRRD: Option_2<number>;
    tFAW: Option_2<number>;
    tRTP: Option_2<number>;
    tWR: Option_2<number>;
    tWTR: Option_2<number>;
    tBURST: Option_2<number>;
    tTURN: Option_2<number>;
};
declare const Berti: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    historySets: Option_2<number>;
    historyWays: Option_2<number>;
    pcEntries: Option_2<number>;
    pendingEntries: Option_2<number>;
    minCover: Option_2<number>;
    trainOnHits: Option_2<boolean>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare type Bits = readonly Bool_2[] | UInt;
declare function bitsOf(bits: Bits): Bool_2[];
declare interface BitsSettable<Operand> extends Settable<Operand> {
    setSlice(high: number, low: number, value: UIntLike): void;
    setBit(index: UIntLike, value: BoolLike): void;
}
declare function blackBox<P extends Ports>(name: string, ports: P, options?: BlackBoxOptions<NoInfer<P>>): Module<P>;
declare interface BlackBoxOptions<P extends Ports> extends ModuleOptions {
    readonly parameters?: NetBlackBox["parameters"];
    readonly files?: readonly string[];
    readonly model?: ((io: Io<P>) => Synchronous) | Module<P>;
}
declare interface Board<PinName extends string = string> {
    readonly name: string;
    readonly device: Device;
    readonly package: string;
    readonly clock: {
        readonly pin: number | string;
        readonly mhz: number;
    };
    readonly pins: Readonly<Record<PinName, Pin | readonly Pin[]>>;
}
declare const boards: {
    readonly icebreaker: Board<"rx" | "tx" | "led" | "redLed" | "button" | "leds" | "buttons" | "pmod1a" | "pmod1b" | "pmod2">;
    readonly icestick: Board<"rx" | "tx" | "led" | "leds" | "pmod">;
};
declare type Body_2 = () => Synchronous;
declare interface Bool {
    readonly type: BoolType;
    readonly width: number;
    and(other: BoolLike): Bool;
    or(other: BoolLike): Bool;
    xor(other: BoolLike): Bool;
    not(): Bool;
    eq(other: BoolLike): Bool;
    ne(other: BoolLike): Bool;
    asUInt(): UInt_2;
    extend(width: number): UInt_2;
}
declare type Bool_2 = values.Bool;
declare const Bool_2: BoolType;
declare type BoolLike = Bool | boolean | 0 | 1;
declare interface BoolType {
    readonly kind: "bool";
    readonly width: number;
}
declare const Bop: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    offsets: Option_2<string | readonly number[]>;
    rrEntries: Option_2<number>;
    scoreMax: Option_2<number>;
    roundMax: Option_2<number>;
    badScore: Option_2<number>;
    pageLines: Option_2<number>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function bundledTraces(): string[];
declare interface BusNaming {
    readonly protocol?: string;
    readonly portNames?: Readonly<Record<string, string>>;
}
declare function Cache_2(options?: CacheOptions): Module<CachePorts>;
declare type CacheCounts = Record<CountName, number>;
declare const CacheEvents: (cores: number) => StructType<{
    read: BoolType;
    write: BoolType;
    readMiss: BoolType;
    writeMiss: BoolType;
    core: UIntType;
    forPrefetch: BoolType;
    writeback: BoolType;
    prefetchIssued: BoolType;
    prefetchUseful: BoolType;
    prefetchLate: BoolType;
    prefetchUseless: BoolType;
    lineCreated: BoolType;
}>;
declare type CacheEvents = ReturnType<typeof CacheEvents>;
declare type CacheOptions = Options<typeof cacheOptions>;
declare const cacheOptions: {
    beatBits: Option_2<number>;
    burstWords: Option_2<number>;
    cores: Option_2<number>;
    answerWrites: Option_2<boolean>;
    missRegisters: Option_2<number>;
    latency: Option_2<number>;
    writeThrough: Option_2<boolean>;
    writeAllocate: Option_2<boolean>;
    readFirst: Option_2<boolean>;
    zeroFill: Option_2<boolean>;
    maintenance: Option_2<boolean>;
    uncachedBase: Option_2<number | bigint>;
    uncachedBytes: Option_2<number | bigint>;
    insertion: Option_2<"mip" | "lip">;
    prefetchInsertion: Option_2<"mip" | "lip">;
    policy: Option_2<string | Policy>;
    prefetcher: Option_2<string | Prefetcher>;
    size: Option_2<number>;
    ways: Option_2<number>;
    lineBytes: Option_2<number>;
    addressBits: Option_2<number>;
    wordBits: Option_2<number>;
    idBits: Option_2<number>;
    pcBits: Option_2<number>;
    blocking: Option_2<boolean>;
    storeData: Option_2<boolean>;
};
declare type CachePorts = ReturnType<typeof cachePorts>;
declare function cachePorts(shapes: Record<"cpu" | "memory", Required<PortShape>>, maintenance: boolean): {
    cpu: Port<"input", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    memory: Port<"output", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    events: Port<"output", StructType<{
        read: BoolType;
        write: BoolType;
        readMiss: BoolType;
        writeMiss: BoolType;
        core: UIntType;
        forPrefetch: BoolType;
        writeback: BoolType;
        prefetchIssued: BoolType;
        prefetchUseful: BoolType;
        prefetchLate: BoolType;
        prefetchUseless: BoolType;
        lineCreated: BoolType;
    }>>;
    idle: Port<"output", BoolType>;
} & {
    maintain: Port<"input", DecoupledType<StructType<{
        flush: BoolType;
        invalidate: BoolType;
        all: BoolType;
        address: UIntType;
    }>>>;
};
declare function cacheShapes(options?: CacheOptions): Record<"cpu" | "memory", Required<PortShape>>;
declare interface CachesimCounts {
    readonly reads: number;
    readonly writes: number;
    readonly l1Misses: number;
    readonly l2Writes: number;
    readonly l2ReadMisses: number;
    readonly l2Prefetches: number;
}
declare type CachesimOptions = Options<typeof cachesimOptions>;
declare const cachesimOptions: {
    b: Option_2<number>;
    c1: Option_2<number>;
    s1: Option_2<number>;
    c2: Option_2<number>;
    s2: Option_2<number>;
    hasL2: Option_2<boolean>;
    prefetcher: Option_2<"plus-one" | "strided" | "none">;
    insertion: Option_2<"mip" | "lip">;
    policy: Option_2<"lru" | "lfu">;
};
declare interface CachesimResult extends CachesimCounts {
    readonly settings: CachesimSettings;
    readonly l1AccessTime: number;
    readonly l2AccessTime: number;
    readonly tagBits: number;
}
declare interface CachesimSearch {
    readonly ranking: readonly CachesimResult[];
    readonly front: readonly CachesimResult[];
    readonly winner: CachesimResult;
}
declare type CachesimSettings = Resolved<typeof cachesimOptions>;
declare interface Carrier<T> {
    readonly [carries]?: T;
}
declare const carries: unique symbol;
declare function cat(...parts: readonly (UInt | SInt_2 | Bool_2 | Enum_2)[]): UInt;
declare const catalogue: readonly CatalogueEntry[];
declare interface CatalogueEntry {
    readonly name: string;
    readonly group: "common" | "bus" | "cache" | "prefetch" | "memory" | "stream" | "image" | "link";
    readonly summary: string;
    readonly options: OptionTable;
    readonly create: (options?: Readonly<Record<string, unknown>>) => Module;
}
declare function CdrFilter(options?: Options<typeof cdrFilterOptions>): Module<{
    detector: Port<"input", SIntType>;
    enable: Port<"input", BoolType>;
    save: Port<"input", BoolType>;
    inject: Port<"input", BoolType>;
    offset: Port<"input", SIntType>;
    phase: Port<"output", UIntType>;
    frequency: Port<"output", SIntType>;
}>;
declare const cdrFilterOptions: {
    proportionalGain: Option_2<number>;
    integralGain: Option_2<number>;
    initialFrequency: Option_2<number>;
};
declare function checkAxi(port: AxiPort, { name, ...options }?: {
    name?: string;
} & Options<typeof checkerOptions>): void;
declare const checkerOptions: {
    outstanding: Option_2<number>;
};
declare interface CheckEvent {
    readonly check: number;
    readonly values: readonly bigint[];
    readonly edgesBefore: number;
}
declare function checkPrefetcher(prefetcher: Prefetcher, { seed }?: {
    seed?: number;
}): void;
declare function checkSources(paths: readonly string[]): Fault[];
declare function choice<const T extends string | number>(fallback: NoInfer<T>, values: readonly T[], summary: string): Option_2<T>;
declare interface Clock {
    readonly type: ClockType;
    readonly width: number;
}
declare type Clock_2 = values.Clock;
declare const Clock_2: ClockType;
declare function clockDomain(options: Partial<Domain>): Domain;
declare type ClockHandle = Handle<ClockType>;
declare interface ClockOptions {
    readonly clock?: ClockHandle;
}
declare type ClockTiming = number | {
    readonly period: number;
    readonly phase?: number;
};
declare interface ClockType {
    readonly kind: "clock";
    readonly width: number;
}
declare function CoherentCaches(options?: CoherentOptions): Module<{
    watchedLine: Port<"input", UIntType>;
    cpu: Port<"input", VecType<StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>>;
    memory: Port<"output", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    events: Port<"output", VecType<StructType<{
        upgrade: BoolType;
        flush: BoolType;
        invalidation: BoolType;
        read: BoolType;
        write: BoolType;
        readMiss: BoolType;
        writeMiss: BoolType;
        core: UIntType;
        forPrefetch: BoolType;
        writeback: BoolType;
        prefetchIssued: BoolType;
        prefetchUseful: BoolType;
        prefetchLate: BoolType;
        prefetchUseless: BoolType;
        lineCreated: BoolType;
    }>>>;
    steps: Port<"output", VecType<ValidType<StructType<{
        line: UIntType;
        event: EnumType<"done" | "prefetch" | "GetS" | "GetM" | "Upg" | "load" | "store" | "evict">;
        from: EnumType<string>;
        to: EnumType<string>;
    }>>>>;
    grant: Port<"output", ValidType<StructType<{
        core: UIntType;
        command: EnumType<"GetS" | "GetM" | "Upg" | "PutM">;
        line: UIntType;
    }>>>;
    idle: Port<"output", BoolType>;
}>;
declare const CoherentEvents: StructType<{
    upgrade: BoolType;
    flush: BoolType;
    invalidation: BoolType;
    read: BoolType;
    write: BoolType;
    readMiss: BoolType;
    writeMiss: BoolType;
    core: UIntType;
    forPrefetch: BoolType;
    writeback: BoolType;
    prefetchIssued: BoolType;
    prefetchUseful: BoolType;
    prefetchLate: BoolType;
    prefetchUseless: BoolType;
    lineCreated: BoolType;
}>;
declare type CoherentOptions = Options<typeof coherentOptions>;
declare const coherentOptions: {
    missRegisters: Option_2<number>;
    transactions: Option_2<number>;
    checkSingleWriter: Option_2<boolean>;
    insertion: Option_2<"mip" | "lip">;
    prefetchInsertion: Option_2<"mip" | "lip">;
    policy: Option_2<string | Policy>;
    prefetcher: Option_2<string | Prefetcher>;
    size: Option_2<number>;
    ways: Option_2<number>;
    lineBytes: Option_2<number>;
    addressBits: Option_2<number>;
    wordBits: Option_2<number>;
    idBits: Option_2<number>;
    pcBits: Option_2<number>;
    blocking: Option_2<boolean>;
    storeData: Option_2<boolean>;
    protocol: Option_2<Protocol | "msi" | "mesi">;
    cores: Option_2<number>;
};
declare function coherentShapes(options?: CoherentOptions): Record<"cpu" | "memory", Required<PortShape>>;
declare type Command = (typeof commands)[number];
declare const commands: readonly [
    "GetS",
    "GetM",
    "Upg",
    "PutM"
];
declare interface Comparable<N> {
    lt(other: N): Bool_2;
}
declare type Condition = Handle<BoolType> | (() => boolean);
declare function connect<T extends PortType>(target: Destination<T>, source: NoInfer<Source<T>>): void;
declare function connect<Targets extends AnyTarget>(target: Targets & Carrier<never>, source: NoInfer<Like<Targets>>): void;
declare interface ControlOptions {
    readonly clock?: string | false;
    readonly reset?: string | false;
    readonly activeLow?: boolean;
}
declare interface CoreResult extends LevelResult {
    readonly trace: string;
    readonly instructions: number;
    readonly cycles: number;
    readonly averageAccessTime: number | null;
}
declare interface Counterexample {
    readonly message: string;
    readonly location?: SourceLocation;
    readonly vcd: string;
    readonly cycles?: readonly (readonly InputChange[])[];
}
declare function counterexampleTest({ message, cycles }: Counterexample, source: {
    readonly imports: string;
    readonly design: string;
}): string | undefined;
declare type CountName = keyof typeof eventsCounted | keyof typeof prefetchShares;
declare function cover(test: BoolLike, message?: string): void;
declare class Coverage {
    readonly points: readonly CoveragePoint[];
    constructor(points?: readonly CoveragePoint[]);
    get missed(): CoveragePoint[];
    merge(...others: readonly Coverage[]): Coverage;
    toString(): string;
}
declare interface CoveragePoint {
    readonly kind: "branch" | "cover";
    readonly label: string;
    readonly file: string;
    readonly line: number;
    readonly column: number;
    readonly count: number;
}
declare interface CoverResult {
    readonly message: string;
    readonly location?: SourceLocation;
    readonly cycle?: number;
}
declare function currentDomain(): Domain;
declare interface DeclarationOptions {
    readonly name?: string;
    readonly attributes?: Attributes;
}
declare function Decoupled<T extends Type>(bits: T): DecoupledType<T>;
declare interface DecoupledHandle<Driven extends boolean> {
    readonly valid: Handle<BoolType, Driven>;
    readonly ready: Handle<BoolType>;
    readonly bits: Handles;
}
declare type DecoupledType<T> = StructType<{
    readonly valid: BoolType;
    readonly ready: Flipped<BoolType>;
    readonly bits: T;
}>;
declare function Decoupler(options?: Options<typeof decouplerOptions>): Module<{
    in: Port<"input", DecoupledType<StructType<{
        pixel: UIntType;
        last: BoolType;
    }>>>;
    mask: Port<"input", StructType<{
        low: UIntType;
        high: UIntType;
    }>>;
    pair: Port<"output", ValidType<StructType<{
        value: UIntType;
        count: UIntType;
    }>>>;
    flushed: Port<"output", BoolType>;
    saturated: Port<"output", BoolType>;
}>;
declare const decouplerOptions: {
    depth: Option_2<number>;
    pixelBits: Option_2<number>;
    countBits: Option_2<number>;
};
declare function defineBoard<PinName extends string>(board: Board<PinName>): Board<PinName>;
declare function defineModule<P extends Ports>(name: string, ports: P, body: (io: Io<P>) => Synchronous, options?: ModuleOptions): Module<P>;
declare function definePolicy<Table extends OptionTable>({ name, summary, options }: {
    name: string;
    summary: string;
    options: Table;
}, build: (context: {
    readonly ways: number;
}, options: Resolved<Table>) => Replacement): PolicyGenerator<Table>;
declare function definePrefetcher<Table extends OptionTable, Ports extends PrefetcherPorts>({ name, summary, options }: {
    name: string;
    summary: string;
    options: Table;
}, build: (context: PrefetcherContext, options: Resolved<Table>) => Module<Ports>): PrefetcherGenerator<Table, Ports>;
declare const defineStudy: (study: Study) => Study;
declare function delayed<V extends object>(value: V, { cycles, enable, init }?: {
    cycles?: number;
    enable?: Bool_2;
    init?: RegisterOptions<Type>["init"];
}): V;
declare function DelayFifo<T extends Type>({ type, ...options }: {
    type: T;
} & Options<typeof delayFifoOptions>): Module<{
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", DecoupledType<T>>;
}>;
declare const delayFifoOptions: {
    depth: Option_2<number>;
    latency: Option_2<number>;
};
declare class DesignError extends Error {
    readonly name: string;
    readonly faults: readonly Fault[];
    constructor(cause: string | readonly Fault[]);
}
declare type DesignOptions = Pick<RunOptions, (typeof amounts)[number] | "protocol" | "sharedMemory" | "format"> & {
    readonly [Name in (typeof texts)[number]]?: string;
};
declare interface DesignReport {
    readonly label: string;
    readonly options: DesignOptions;
    readonly runs: readonly RunResult[];
    readonly failures: readonly {
        readonly trace: string;
        readonly message: string;
    }[];
    readonly cost?: Resources;
    readonly speed: number | null;
    readonly bits: number;
    readonly isOnFront: boolean;
    readonly commands: readonly string[];
}
declare type Destination<T> = Drives<T & {
    readonly flipped?: false;
}> | Wired<T>;
declare type Device = keyof typeof devices;
declare const devices: {
    readonly hx1k: {
        readonly package: "tq144";
        readonly luts: 1280;
        readonly flipFlops: 1280;
        readonly blockRams: 16;
        readonly dsps: 0;
    };
    readonly hx8k: {
        readonly package: "ct256";
        readonly luts: 7680;
        readonly flipFlops: 7680;
        readonly blockRams: 32;
        readonly dsps: 0;
    };
    readonly lp1k: {
        readonly package: "cm81";
        readonly luts: 1280;
        readonly flipFlops: 1280;
        readonly blockRams: 16;
        readonly dsps: 0;
    };
    readonly lp8k: {
        readonly package: "cm81";
        readonly luts: 7680;
        readonly flipFlops: 7680;
        readonly blockRams: 32;
        readonly dsps: 0;
    };
    readonly up5k: {
        readonly package: "sg48";
        readonly luts: 5280;
        readonly flipFlops: 5280;
        readonly blockRams: 30;
        readonly dsps: 8;
    };
};
declare function Divider(options?: Options<typeof dividerOptions>): Module<{
    in: Port<"input", DecoupledType<StructType<{
        dividend: UIntType;
        divisor: UIntType;
    }>>>;
    out: Port<"output", DecoupledType<StructType<{
        quotient: UIntType;
        remainder: UIntType;
    }>>>;
}>;
declare const dividerOptions: {
    width: Option_2<number>;
    signed: Option_2<boolean>;
};
declare interface Domain extends ResetStyle {
    readonly clock: Clock_2;
    readonly reset: Bool_2;
}
declare interface Drives<T> {
    readonly [drives]: T;
}
declare const drives: unique symbol;
declare function emitVerilog(module: Module, { initial }?: VerilogOptions): string;
declare interface Engine {
    readonly name: string;
    start(netlist: Netlist, options: MachineOptions): Machine;
}
declare interface Enum<Name extends string> {
    readonly type: EnumType<Name>;
    readonly width: number;
    is(...names: readonly Name[]): Bool;
    eq(other: EnumLike<Name>): Bool;
    ne(other: EnumLike<Name>): Bool;
    asUInt(): UInt_2;
}
declare function Enum_2<const Name extends string>(...names: readonly Name[]): EnumType<Name>;
declare function Enum_2<const Name extends string>(encodings: Readonly<Record<Name, number | bigint>>): EnumType<Name>;
declare type Enum_2<Name extends string = string> = values.Enum<Name>;
declare type EnumArms<Name extends string> = {
    readonly [Key in Name]: Body_2;
} | ({
    readonly [Key in Name]?: Body_2;
} & {
    readonly otherwise: Body_2;
});
declare type EnumLike<Name extends string> = Enum<Name> | Name | NameChoice<Name>;
declare interface EnumType<Name extends string = string> {
    readonly kind: "enum";
    readonly width: number;
    readonly names: readonly Name[];
    readonly encodings: ReadonlyMap<Name, bigint>;
    readonly origin: Origin;
}
declare function equal<T extends Type>(first: Carrier<T>, second: NoInfer<Source<T>>): Bool_2;
declare function equal<V extends AnyValue>(first: V, second: NoInfer<Like<V>>): Bool_2;
declare function eventCounter(width: number, { enable, clear }: {
    enable: Bool_2;
    clear?: Bool_2;
}): UInt;
declare function eventField(offset: number, placement?: Placement): RegisterField<typeof EventPort>;
declare const EventPort: StructType<{
    raise: Flipped<BoolType>;
    pending: BoolType;
}>;
declare const eventsCounted: {
    readonly reads: "read";
    readonly writes: "write";
    readonly readMisses: "readMiss";
    readonly writeMisses: "writeMiss";
    readonly writebacks: "writeback";
    readonly prefetchesIssued: "prefetchIssued";
    readonly prefetchesUseful: "prefetchUseful";
    readonly prefetchesLate: "prefetchLate";
    readonly prefetchesUseless: "prefetchUseless";
    readonly linesCreated: "lineCreated";
    readonly upgrades: "upgrade";
    readonly flushes: "flush";
    readonly invalidations: "invalidation";
};
declare type Expected<H> = Given<H, boolean>;
declare function exportProject<P extends Ports, PinName extends string = string>(module: Module<P>, options: ProjectOptions<P, PinName>): Project;
declare type FanInOptions<T extends Type> = {
    type: T;
} & Options<typeof fanInOptions>;
declare const fanInOptions: {
    inputs: Option_2<number>;
};
declare type FanOutOptions<T extends Type> = {
    type: T;
} & Options<typeof fanOutOptions>;
declare const fanOutOptions: {
    outputs: Option_2<number>;
};
declare interface Fault {
    readonly code: string;
    readonly message: string;
    readonly hint: string;
    readonly location?: SourceLocation;
    readonly related?: readonly {
        readonly note: string;
        readonly location?: SourceLocation;
    }[];
}
declare function Fifo<T extends Type>({ type, ...options }: FifoOptions<T>): Module<{
    count: Port<"output", UIntType>;
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", DecoupledType<T>>;
}>;
declare type FifoOptions<T extends Type> = {
    type: T;
} & Options<typeof fifoOptions>;
declare const fifoOptions: {
    depth: Option_2<number>;
    storage: Option_2<"registers" | "ram">;
};
declare function fire(port: {
    readonly valid: Bool_2;
    readonly ready: Bool_2;
}): Bool_2;
declare const FirstIn: PolicyGenerator<{}>;
declare class FitError extends DesignError {
}
declare function FixedMemory(options?: Options<typeof fixedMemoryOptions>): Module<{
    port: Port<"input", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    readQueueUsed: Port<"output", UIntType>;
    readQueueFree: Port<"output", UIntType>;
    reads: Port<"output", UIntType>;
    writes: Port<"output", UIntType>;
    activations: Port<"output", UIntType>;
    readLatency: Port<"output", UIntType>;
}>;
declare const fixedMemoryOptions: {
    addressBits: Option_2<number>;
    dataBits: Option_2<number>;
    beats: Option_2<number>;
    idBits: Option_2<number>;
    pcBits: Option_2<number>;
    cores: Option_2<number>;
    lineBytes: Option_2<number>;
    storeLines: Option_2<number>;
    latency: Option_2<number>;
    slots: Option_2<number>;
};
declare function flag(fallback: boolean, summary: string): Option_2<boolean>;
declare interface FlatNetlist extends NetBody {
    readonly scopes: readonly NetScope[];
}
declare type Flipped<T> = T & {
    readonly flipped: true;
    readonly unflipped: T;
};
declare function flipped<T extends PortType>(type: T): T extends Flipped<infer Inner> ? Inner : Flipped<T>;
declare namespace flow {
    export { Board, defineBoard, Pin, PinMap, PinReference, boards, icebreaker, icestick, icarus, OutsideEngine, OutsideOptions, verilator, ImportOptions, importVerilog, VerilogWrapper, wrapVerilog, checkSources, exportProject, Project, ProjectOptions, projectTools, Counterexample, counterexampleTest, InputChange, CoverResult, ProofResult, ProveOptions, prove, Verdict, MemoryCost, ModuleCost, PathStep, FitError, SynthesisResult, SynthesizeOptions, synthesize, Device, Resources, SynthesisTarget, synthesisTargets, ToolError };
}
export { flow };
declare function FlushableFifo<T extends Type>({ type, ...options }: FifoOptions<T>): Module<{
    count: Port<"output", UIntType>;
    flush: Port<"input", BoolType>;
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", DecoupledType<T>>;
}>;
declare function formatCachesim(result: CachesimResult): string;
declare function formatReport(report: Report_2, format: (typeof reportFormats)[number]): Promise<string>;
declare function fromGray(code: UInt): UInt;
declare namespace generators {
    export { catalogue, CatalogueEntry, AxiArbiter, checkAxi, AxiMaster, Axi4, Axi4Read, Axi4Write, AxiLite, AxiResponse, AxiShape, AxiStream, setBurst, AxiRam, eventField, pulseField, RegisterField, settingField, statusField, windowField, AxiLiteRegisters, withAxiChecks, Cache_2 as Cache, CoherentCaches, protocolDiagram, HierarchyOptions, hierarchyShapes, MesiHierarchy, CoherentOptions, coherentShapes, mesi, msi, Protocol, Transition, CoherentEvents, CacheEvents, CacheOptions, cacheOptions, cacheShapes, levelBelow, PrefetchBuffer, FirstIn, Lru, Lfu, LfuMru, definePolicy, Insertion, Policy, PolicyGenerator, Replacement, replacement, Plru, policies, RandomWay, Srrip, PriorityArbiter, RoundRobinArbiter, roundRobin, AsyncFifo, eventCounter, upDownCounter, wrapIncrement, wrappingCounter, delayed, DelayFifo, Divider, Bits, bitsOf, fromGray, leadingZeros, oneHotDecode, oneHotEncode, oneHotMux, popCount, priorityEncode, priorityOneHot, toGray, Fifo, FlushableFifo, indexSweep, lfsr, choice, flag, integer, Option_2 as Option, Options, OptionTable, powerOfTwo, Resolved, resolveOptions, allOf, anyOf, maxOf, minOf, pickBest, reduceTree, sumOf, ResetSynchronizer, StreamDemux, StreamFork, StreamJoin, StreamMux, saturate, saturatingAdd, saturatingDecrement, saturatingIncrement, saturatingStep, saturatingSub, withSoftReset, PipelineStage, SkidBuffer, sticky, Table, table, WidthAdapter, assemblePixelProgram, PixelCore, AddressGenerator, ImageReader, ImageWriter, Decoupler, Histogram, NaiveHistogram, ImageProcessor, WindowCache, CdrFilter, LinkController, LoopProtect, BankedMemory, FixedMemory, MemoryPort, MemoryRequest, MemoryResponse, PortShape, QueueMemory, Allocation, Ampm, Berti, Bop, prefetchers, PlusOne, Strided, definePrefetcher, NamedPrefetcher, PrefetcherGenerator, Ghb, Hmm, Hybrid, Prefetcher, PrefetcherContext, PrefetcherPorts, prefetcherContext, statusPorts, Ladder, PageMap, TranslationPort, LatencyMonitor, LoadAware, MultiStride, NextLine, Perceptron, Regression, Rpt, Sandbox, Spp, GpuLoadUnit, assembleSimd, StreamEngine, StreamReader, StreamWriter };
}
export { generators };
declare const Ghb: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    mode: Option_2<"G/DC" | "G/AC" | "PC/DC">;
    entries: Option_2<number | "auto">;
    indexEntries: Option_2<number | "auto">;
    width: Option_2<number | "auto">;
    depth: Option_2<number | "auto">;
    walk: Option_2<number>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare type Given<H, Allowed> = H extends Handle<infer T, infer Writable> ? Writable extends Allowed ? LeafValue<T, number | bigint, boolean | 0 | 1> : never : H extends readonly (infer Element)[] ? readonly (Given<Element, Allowed> | undefined)[] : {
    readonly [Name in keyof H]?: Given<H[Name], Allowed>;
};
declare function GpuLoadUnit(options?: Options<typeof gpuLoadUnitOptions>): Module<{
    load: Port<"input", DecoupledType<StructType<{
        warp: UIntType;
        laneMask: UIntType;
        addresses: VecType<UIntType>;
    }>>>;
    response: Port<"output", ValidType<StructType<{
        warp: UIntType;
        laneMask: UIntType;
        data: VecType<UIntType>;
        last: BoolType;
    }>>>;
    memoryRequest: Port<"output", DecoupledType<StructType<{
        set: UIntType;
        way: UIntType;
        line: UIntType;
    }>>>;
    memoryResponse: Port<"input", DecoupledType<StructType<{
        data: UIntType;
        set: UIntType;
        way: UIntType;
    }>>>;
    counters: Port<"output", StructType<{
        hits: UIntType;
        merges: UIntType;
        misses: UIntType;
        stalls: UIntType;
        recirculations: UIntType;
    }>>;
}>;
declare const gpuLoadUnitOptions: {
    lanes: Option_2<number>;
    warps: Option_2<number>;
    addressBits: Option_2<number>;
    queueDepth: Option_2<number>;
    lineBytes: Option_2<number>;
    ways: Option_2<number>;
    sets: Option_2<number>;
    waiters: Option_2<number>;
    coalesce: Option_2<boolean>;
    recirculate: Option_2<boolean>;
    pipeline: Option_2<boolean>;
    tailPolicy: Option_2<"fair" | "strict">;
};
declare interface Handle<T = unknown, Writable extends boolean = boolean> {
    readonly name: string;
    readonly width: number;
    readonly [holds]: {
        readonly type: T;
        readonly writable: Writable;
    };
}
declare type Handles = Handle | readonly Handles[] | {
    readonly [field: string]: Handles;
};
declare type HandlesOf<T, Writable extends boolean> = T extends {
    unflipped: infer Inner;
} ? HandlesOf<Inner, Writable extends true ? false : true> : T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]: HandlesOf<Fields[Name], Writable>;
} : T extends {
    element: infer Element;
} ? readonly HandlesOf<Element, Writable>[] : Handle<T, Writable>;
declare namespace hdl {
    export { DesignError, Fault, InputError, cat, connect, equal, fire, lit, pack, typeOf, unpack, widthOf, zero, assert, assume, cover, printf, at, mux, match, WhenChain, when, clockDomain, currentDomain, Domain, withDomain, instance, Mask, Memory, MemoryOptions, memory, BlackBoxOptions, blackBox, defineModule, isModule, Module, ModuleOptions, Instance, Io, inout, input, output, PadType, Port, Ports, RegisterOptions, reg, synchronize, wire, Bool_2 as Bool, BoolType, Clock_2 as Clock, ClockType, Decoupled, DecoupledType, Enum_2 as Enum, EnumType, Flipped, flipped, indexBits, PortType, SInt_2 as SInt, SIntType, Struct, StructType, Type, UInt, UIntType, Valid, ValidType, Vec, VecType, BoolLike, EnumLike, SIntLike, UIntLike, VerilogOptions, emitVerilog, Incoming, Source, Target, TwoWayWire, Value };
}
export { hdl };
declare type HierarchyOptions = Options<typeof hierarchyOptions>;
declare const hierarchyOptions: {
    blocking: {
        default: boolean;
        summary: string;
        legal: string;
        accepts: (value: unknown) => boolean;
    };
    idBits: {
        default: number;
        summary: string;
        legal: string;
        accepts: (value: unknown) => boolean;
    };
    missRegisters: {
        default: number;
        summary: string;
        legal: string;
        accepts: (value: unknown) => boolean;
    };
    l2Size: Option_2<number>;
    l2Ways: Option_2<number>;
    l2Latency: Option_2<number>;
    l2Prefetcher: {
        summary: string;
        default: string | Prefetcher;
        legal: string;
        accepts: (value: unknown) => boolean;
    };
    hasL3: Option_2<boolean>;
    l3Size: Option_2<number>;
    l3Ways: Option_2<number>;
    l3Latency: Option_2<number>;
    l3Prefetcher: {
        summary: string;
        default: string | Prefetcher;
        legal: string;
        accepts: (value: unknown) => boolean;
    };
    sharedMissRegisters: Option_2<number>;
    insertion: Option_2<"mip" | "lip">;
    prefetchInsertion: Option_2<"mip" | "lip">;
    policy: Option_2<string | Policy>;
    prefetcher: Option_2<string | Prefetcher>;
    size: Option_2<number>;
    ways: Option_2<number>;
    lineBytes: Option_2<number>;
    addressBits: Option_2<number>;
    wordBits: Option_2<number>;
    pcBits: Option_2<number>;
    storeData: Option_2<boolean>;
    cores: {
        default: number;
        summary: string;
        legal: string;
        accepts: (value: unknown) => boolean;
    };
};
declare function hierarchyShapes(options?: HierarchyOptions): Record<"cpu" | "memory", Required<PortShape>>;
declare function Histogram(options?: Options<typeof histogramOptions>): Module<{
    in: Port<"input", DecoupledType<StructType<{
        pixel: UIntType;
        last: BoolType;
    }>>>;
    out: Port<"output", DecoupledType<StructType<{
        data: UIntType;
        last: BoolType;
    }>>>;
    settings: Port<"input", StructType<{
        mask: StructType<{
            low: UIntType;
            high: UIntType;
        }>;
        noise: UIntType;
        emitBins: BoolType;
        emitStatistics: BoolType;
    }>>;
    state: Port<"output", EnumType<"CLEAR" | "COUNT" | "DRAIN" | "REPORT">>;
    busy: Port<"output", BoolType>;
    overflow: Port<"output", BoolType>;
}>;
declare const histogramOptions: {
    depth: Option_2<number>;
    pixelBits: Option_2<number>;
    countBits: Option_2<number>;
};
declare const Hmm: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    groups: Option_2<number>;
    history: Option_2<number>;
    stable: Option_2<number>;
    tailProbability: Option_2<number>;
    confidence: Option_2<number>;
    maxSpread: Option_2<number>;
    maxHalfWidth: Option_2<number>;
    lanes: Option_2<number>;
    perCore: Option_2<boolean>;
    trainOnHits: Option_2<boolean>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare const holds: unique symbol;
declare type Host = Resolved<typeof hostOptions>;
declare const hostOptions: {
    addressBits: Option_2<number>;
    pcBits: Option_2<number>;
    lineBytes: Option_2<number>;
    cores: Option_2<number>;
};
declare const Hybrid: PrefetcherGenerator<{
    entries: Option_2<number>;
    history: Option_2<number>;
    degree: Option_2<number>;
    replay: Option_2<number>;
    minScore: Option_2<number>;
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare const icarus: OutsideEngine;
declare const icebreaker: Board<"rx" | "tx" | "led" | "redLed" | "button" | "leds" | "buttons" | "pmod1a" | "pmod1b" | "pmod2">;
declare const icestick: Board<"rx" | "tx" | "led" | "leds" | "pmod">;
declare function ImageProcessor(options?: Options<typeof imageProcessorOptions>): Module<{
    control: Port<"input", StructType<{
        aw: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
        ar: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    memory: Port<"output", StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    irq: Port<"output", BoolType>;
}>;
declare const imageProcessorOptions: {
    coordinateBits: Option_2<number>;
    addressBits: Option_2<number>;
    dataBits: Option_2<32 | 128 | 64>;
    maxBurst: Option_2<number>;
    fifoBeats: Option_2<number>;
    writers: Option_2<number>;
    pixelBits: Option_2<16 | 8>;
    programWords: Option_2<number>;
    dataWords: Option_2<number>;
    divideLatency: Option_2<4 | 16 | 32 | 8>;
    fifoDepth: Option_2<number>;
    histogram: Option_2<boolean>;
    areas: Option_2<number>;
    scanners: Option_2<number>;
    cachePixels: Option_2<number>;
    tableWords: Option_2<number>;
    singlePort: Option_2<boolean>;
};
declare function ImageReader(options?: Options<typeof imageReaderOptions>): Module<{
    axi: Port<"output", StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
    }>>;
    out: Port<"output", DecoupledType<StructType<{
        pixel: UIntType;
        area: UIntType;
    }>>>;
    start: Port<"input", BoolType>;
    abort: Port<"input", BoolType>;
    legal: Port<"output", BoolType>;
    busy: Port<"output", BoolType>;
    done: Port<"output", BoolType>;
    configError: Port<"output", BoolType>;
    busError: Port<"output", BoolType>;
    settings: Port<"input", VecType<StructType<{
        enable: BoolType;
        head: UIntType;
        base: UIntType;
        pitch: UIntType;
        width: UIntType;
        height: UIntType;
        size: UIntType;
        column: BoolType;
    }>>>;
}>;
declare const imageReaderOptions: {
    coordinateBits: Option_2<number>;
    addressBits: Option_2<number>;
    dataBits: Option_2<32 | 128 | 64>;
    maxBurst: Option_2<number>;
    fifoBeats: Option_2<number>;
    pixelBits: Option_2<16 | 8>;
    areas: Option_2<number>;
};
declare function ImageWriter(options?: Options<typeof imageWriterOptions>): Module<{
    in: Port<"input", VecType<DecoupledType<UIntType>>>;
    axi: Port<"output", StructType<{
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    start: Port<"input", BoolType>;
    abort: Port<"input", BoolType>;
    legal: Port<"output", BoolType>;
    busy: Port<"output", BoolType>;
    done: Port<"output", BoolType>;
    configError: Port<"output", BoolType>;
    busError: Port<"output", BoolType>;
    settings: Port<"input", VecType<StructType<{
        enable: BoolType;
        base: UIntType;
        pitch: UIntType;
        width: UIntType;
        height: UIntType;
        size: UIntType;
        column: BoolType;
    }>>>;
}>;
declare const imageWriterOptions: {
    coordinateBits: Option_2<number>;
    addressBits: Option_2<number>;
    dataBits: Option_2<32 | 128 | 64>;
    maxBurst: Option_2<number>;
    fifoBeats: Option_2<number>;
    writers: Option_2<number>;
};
declare interface ImportOptions<P extends Ports = Ports> extends ControlOptions {
    readonly files: readonly string[];
    readonly top?: string;
    readonly parameters?: Parameters_2;
    readonly ports?: P;
}
declare function importVerilog<P extends Ports = Ports>(options: ImportOptions<P>): Module<P>;
declare type Incoming<T> = IncomingShape<T> & Value<T>;
declare type IncomingShape<T> = T extends {
    unflipped: infer Inner;
} ? Target<Inner> : T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]: Incoming<Fields[Name]>;
} : T extends {
    element: infer Element;
} ? readonly Incoming<Element>[] : unknown;
declare function indexBits(count: number): number;
declare function indexSweep(count: number, { restart }?: {
    restart?: Bool_2;
}): {
    active: Bool_2;
    index: UInt;
};
declare type InnerHandle<T> = [
    T
] extends [
    never
] ? Probe : HandlesOf<T, true>;
declare function inout(width: number, options?: DeclarationOptions): Port<"inout", PadType>;
declare function input<T extends PortType>(type: T, options?: DeclarationOptions): Port<"input", T>;
declare interface InputChange {
    readonly path: readonly (string | number)[];
    readonly value: boolean | number | bigint | string;
}
declare class InputError extends Error {
    readonly name: string;
}
declare interface Insertion {
    readonly isPrefetch: Bool_2;
    readonly atBottom: Bool_2;
    readonly evicts: Bool_2;
}
declare type Instance<P extends Ports> = {
    readonly [Name in keyof P]: P[Name]["direction"] extends "input" ? Target<P[Name]["type"]> : Incoming<P[Name]["type"]>;
};
declare function instance<P extends Ports>(module: Module<P>, options?: {
    readonly name?: string;
}): Instance<P>;
declare interface Integer<Self, Operand> {
    readonly width: number;
    add(other: Operand): Self;
    sub(other: Operand): Self;
    neg(): Self;
    addWide(other: Operand): Self;
    subWide(other: Operand): SInt;
    mul(other: Operand): Self;
    div(other: Operand): Self;
    rem(other: Operand): Self;
    and(other: Self | number | bigint): Self;
    or(other: Self | number | bigint): Self;
    xor(other: Self | number | bigint): Self;
    not(): Self;
    shl(amount: UIntLike): Self;
    shlWide(amount: UIntLike): Self;
    shr(amount: UIntLike): Self;
    eq(other: Operand): Bool;
    ne(other: Operand): Bool;
    lt(other: Operand): Bool;
    le(other: Operand): Bool;
    gt(other: Operand): Bool;
    ge(other: Operand): Bool;
    bit(index: UIntLike): Bool;
    slice(high: number, low: number): UInt_2;
    extend(width: number): Self;
    truncate(width: number): Self;
    resize(width: number): Self;
    asUInt(): UInt_2;
    asSInt(): SInt;
    toSInt(): SInt;
    andR(): Bool;
    orR(): Bool;
    xorR(): Bool;
}
declare function integer(fallback: number, [lowest, highest]: readonly [
    number,
    number
], summary: string): Option_2<number>;
declare type Io<P extends Ports> = {
    readonly [Name in keyof P]: P[Name]["direction"] extends "input" ? Incoming<P[Name]["type"]> : Target<P[Name]["type"]>;
};
declare function isModule(value: unknown): value is Module;
declare namespace lab {
    export { runCachesim, CachesimSearch, searchCachesim, CachesimOptions, CachesimSettings, cachesimOptions, CachesimCounts, CachesimResult, formatCachesim, checkPrefetcher, loadDesign, parseSettings, parseValue, loadExport, formatReport, reportFormats, shortTraceNames, DesignReport, Report_2 as Report, reportOnRuns, MemoryContext, RunDetails, RunOptions, runOptions, CoreResult, LevelResult, RunResult, runTrace, SystemContext, TraceAccess, TraceSource, runSweep, SweepOptions, DesignOptions, defineStudy, Study, bundledTraces, TraceFormat, ReadTraceOptions, readTrace, Recording, RecordOptions, recordTrace, recordKinds, recordLayout };
}
export { lab };
declare const Ladder: PrefetcherGenerator<{
    pageLines: Option_2<number>;
    rungEntries: Option_2<number>;
    ladderEntries: Option_2<number>;
    queueEntries: Option_2<number>;
    minCount: Option_2<number>;
    maxRung: Option_2<16 | 32 | 8>;
    window: Option_2<number>;
    strideLimit: Option_2<number>;
    tuneStrideLimit: Option_2<boolean>;
    distance: Option_2<number>;
    minFree: Option_2<number>;
    translate: Option_2<boolean>;
    trainOnHits: Option_2<boolean>;
    eventQueue: Option_2<number>;
}, {
    translation: Port<"output", StructType<{
        req: DecoupledType<StructType<{
            toVirtual: BoolType;
            page: UIntType;
        }>>;
        resp: Flipped<ValidType<StructType<{
            ok: BoolType;
            page: UIntType;
        }>>>;
    }>>;
    readQueueFree: Port<"input", UIntType>;
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function LatencyMonitor(options?: Options<typeof latencyMonitorOptions>): Module<{
    missLatency: Port<"input", ValidType<UIntType>>;
    idleLatency: Port<"input", UIntType>;
    depth: Port<"output", UIntType>;
}>;
declare const latencyMonitorOptions: {
    maxDepth: Option_2<number>;
    initialDepth: Option_2<number | "auto">;
    window: Option_2<number>;
    lowPercent: Option_2<number>;
    highPercent: Option_2<number>;
};
declare function leadingZeros(bits: Bits): UInt;
declare type Leaf<T> = T extends {
    kind: "bool";
} ? values.Bool : T extends {
    kind: "uint";
} ? values.UInt : T extends {
    kind: "sint";
} ? values.SInt : T extends {
    kind: "clock";
} ? values.Clock : T extends {
    names: readonly (infer Name extends string)[];
} ? values.Enum<Name> : never;
declare type LeafLike<T> = T extends {
    kind: "bool";
} ? values.BoolLike : T extends {
    kind: "uint";
} ? values.UIntLike : T extends {
    kind: "sint";
} ? values.SIntLike : T extends {
    names: readonly (infer Name extends string)[];
} ? values.EnumLike<Name> : Leaf<T>;
declare type LeafSetters<T> = T extends {
    kind: "uint" | "sint";
} ? values.BitsSettable<LeafLike<T>> : values.Settable<LeafLike<T>>;
declare type LeafType = BoolType | UIntType | SIntType | EnumType | ClockType;
declare type LeafValue<T, Numeric, Truth> = [
    T
] extends [
    never
] ? unknown : T extends {
    kind: "bool" | "clock";
} ? Truth : T extends {
    names: readonly (infer Name)[];
} ? Name : Numeric;
declare function levelBelow({ addressBits, dataBits, beats, idBits, pcBits, cores }: PortShape): {
    addressBits: number;
    wordBits: number;
    burstWords: number;
    idBits: number;
    pcBits: number;
    cores: number;
    answerWrites: false;
    blocking: boolean;
};
declare type LevelOptions = string | Readonly<Record<string, unknown>>;
declare interface LevelResult extends CacheCounts {
    readonly prefetcherBits: number;
    readonly missRate: number | null;
    readonly coverage: number | null;
    readonly accuracy: number | null;
    readonly lateness: number | null;
}
declare function lfsr(width: number, { enable, seed }?: {
    enable?: Bool_2;
    seed?: number;
}): UInt;
declare const Lfu: PolicyGenerator<{
    countBits: Option_2<number>;
}>;
declare const LfuMru: PolicyGenerator<{
    useBits: Option_2<number>;
}>;
declare type Like<V> = V extends {
    readonly type: infer T extends {
        kind: string;
    };
    readonly width: number;
} ? LeafLike<T> : V extends readonly (infer Element)[] ? readonly Like<Element>[] : {
    readonly [Name in keyof V as Name & string]: Like<V[Name]>;
};
declare type LineEvent = (typeof lineEvents)[number];
declare const lineEvents: readonly [
    "load",
    "store",
    "prefetch",
    "evict",
    "GetS",
    "GetM",
    "Upg",
    "done"
];
declare function LinkController(options?: Options<typeof cdrFilterOptions>): Module<{
    control: Port<"input", StructType<{
        aw: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
        ar: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    earlyEios: Port<"input", BoolType>;
    eieos: Port<"input", BoolType>;
    squelchExit: Port<"input", BoolType>;
    detector: Port<"input", SIntType>;
    enable: Port<"output", StructType<{
        cdr: BoolType;
        dfe: BoolType;
        agc: BoolType;
        ctoc: BoolType;
    }>>;
    squelchArm: Port<"output", BoolType>;
    phase: Port<"output", UIntType>;
    frequency: Port<"output", SIntType>;
}>;
declare function lit<T extends Type>(type: T, value: NoInfer<Source<T>>): Value<T>;
declare const LoadAware: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    queueLimit: Option_2<number>;
    maxDepth: Option_2<number>;
    initialDepth: Option_2<number | "auto">;
    window: Option_2<number>;
    lowPercent: Option_2<number>;
    highPercent: Option_2<number>;
    mode: Option_2<"latency" | "fixed" | "queue">;
}, {
    readQueueUsed: Port<"input", UIntType>;
    missLatency: Port<"input", ValidType<UIntType>>;
    idleLatency: Port<"input", UIntType>;
    depth: Port<"output", UIntType>;
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function loadDesign(design: string, parameters?: readonly string[] | Settings): Promise<Module>;
declare function loadExport(reference: string): Promise<unknown>;
declare type Lock_2 = "writes" | "all";
declare function LoopProtect(options?: Record<string, never>): Module<{
    settings: Port<"input", StructType<{
        warmCycles: UIntType;
        acquireCycles: UIntType;
        settleCycles: UIntType;
        wakeOnSquelch: BoolType;
    }>>;
    earlyEios: Port<"input", BoolType>;
    eieos: Port<"input", BoolType>;
    squelchExit: Port<"input", BoolType>;
    enable: Port<"output", StructType<{
        cdr: BoolType;
        dfe: BoolType;
        agc: BoolType;
        ctoc: BoolType;
    }>>;
    squelchArm: Port<"output", BoolType>;
    save: Port<"output", BoolType>;
    inject: Port<"output", BoolType>;
    state: Port<"output", EnumType<"ACTIVE" | "WARMUP" | "SLEEP" | "ACQUIRE">>;
}>;
declare const Lru: PolicyGenerator<{}>;
declare interface Machine {
    readonly words: Uint32Array;
    hides?(signal: SignalId): boolean;
    slot(signal: SignalId): number;
    settle(): void;
    probe(signal: SignalId): void;
    deposit(signal: SignalId): void;
    memory(index: number): MemoryView;
    stepper(clocks: readonly SignalId[], until?: SignalId): Stepper;
    count(check: number): number;
    record?(signals: readonly RecordedSignal[], write: (bytes: Uint8Array) => void): Recorder;
    close(): void;
}
declare interface MachineOptions {
    readonly onCheck: (event: CheckEvent) => void;
    readonly onText?: (line: string) => void;
    readonly optimize?: boolean;
}
declare type Mask<T> = T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]: Mask<Fields[Name]>;
} : T extends {
    element: infer Element;
} ? readonly Mask<Element>[] : BoolLike;
declare function match<Name extends string>(value: Enum_2<Name>, arms: EnumArms<NoInfer<Name>>): void;
declare function match(value: UInt, arms: {
    readonly [key: number]: Body_2;
    readonly otherwise?: Body_2;
}): void;
declare function maxOf<N extends Comparable<N>>(a: N, b: N): N;
declare interface Memory<T> {
    readonly depth: number;
    read(address: UIntLike, options?: {
        readonly enable?: BoolLike;
    }): Value<T>;
    readAsync(address: UIntLike): Value<T>;
    write(address: UIntLike, data: Source<T>, options?: {
        readonly mask?: Mask<T> | readonly BoolLike[];
    }): void;
}
declare function memory<T extends Type>(type: T, options: NoInfer<MemoryOptions<T>>): Memory<T>;
declare interface MemoryContext extends Required<PortShape> {
    readonly lineBytes: number;
}
declare interface MemoryCost {
    readonly name: string;
    readonly bits: number;
    readonly synchronous: boolean;
    readonly storage: "block RAM" | "LUT RAM" | "logic";
    readonly location?: SourceLocation;
}
declare interface MemoryHandle<Word, BigWord, Given> {
    readonly depth: number;
    readonly width: number;
    read(address: number): Word;
    readBig(address: number): BigWord;
    write(address: number, word: Given): void;
    load(words: ArrayLike<Given>, start?: number): void;
    access(use: (cells: Uint8Array | Uint16Array | Uint32Array, stride: number) => void): void;
}
declare interface MemoryOptions<T> extends DeclarationOptions {
    readonly depth: number;
    readonly init?: readonly Source<T>[];
    readonly readDuringWrite?: "old" | "new" | "forbidden";
}
declare const MemoryPort: (shape: PortShape) => StructType<{
    req: DecoupledType<StructType<{
        id: UIntType;
        pc: UIntType;
        core: UIntType;
        address: UIntType;
        length: UIntType;
        isWrite: BoolType;
        isPrefetch: BoolType;
        fresh: BoolType;
        data: UIntType;
        mask: UIntType;
    }>>;
    resp: Flipped<DecoupledType<StructType<{
        id: UIntType;
        data: UIntType;
        last: BoolType;
    }>>>;
}>;
declare type MemoryPort = ReturnType<typeof MemoryPort>;
declare type MemoryPreset = (typeof memoryPresets)[number];
declare const memoryPresets: readonly [
    "ddr3-800",
    "ddr3-1600",
    "nvm",
    "pcm"
];
declare const MemoryRequest: ({ addressBits, dataBits, beats, idBits, pcBits, cores }: PortShape) => StructType<{
    id: UIntType;
    pc: UIntType;
    core: UIntType;
    address: UIntType;
    length: UIntType;
    isWrite: BoolType;
    isPrefetch: BoolType;
    fresh: BoolType;
    data: UIntType;
    mask: UIntType;
}>;
declare type MemoryRequest = ReturnType<typeof MemoryRequest>;
declare const MemoryResponse: ({ dataBits, idBits }: PortShape) => StructType<{
    id: UIntType;
    data: UIntType;
    last: BoolType;
}>;
declare type MemoryResponse = ReturnType<typeof MemoryResponse>;
declare interface MemoryView {
    readonly cells: Uint8Array | Uint16Array | Uint32Array;
    readonly stride: number;
}
declare const mesi: Protocol;
declare function MesiHierarchy(options?: HierarchyOptions): Module<{
    cpu: Port<"input", VecType<StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>>;
    memory: Port<"output", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    events: Port<"output", StructType<{
        l1: VecType<StructType<{
            upgrade: BoolType;
            flush: BoolType;
            invalidation: BoolType;
            read: BoolType;
            write: BoolType;
            readMiss: BoolType;
            writeMiss: BoolType;
            core: UIntType;
            forPrefetch: BoolType;
            writeback: BoolType;
            prefetchIssued: BoolType;
            prefetchUseful: BoolType;
            prefetchLate: BoolType;
            prefetchUseless: BoolType;
            lineCreated: BoolType;
        }>>;
        shared: VecType<StructType<{
            read: BoolType;
            write: BoolType;
            readMiss: BoolType;
            writeMiss: BoolType;
            core: UIntType;
            forPrefetch: BoolType;
            writeback: BoolType;
            prefetchIssued: BoolType;
            prefetchUseful: BoolType;
            prefetchLate: BoolType;
            prefetchUseless: BoolType;
            lineCreated: BoolType;
        }>>;
    }>>;
    steps: Port<"output", VecType<ValidType<StructType<{
        line: UIntType;
        event: EnumType<"done" | "prefetch" | "GetS" | "GetM" | "Upg" | "load" | "store" | "evict">;
        from: EnumType<string>;
        to: EnumType<string>;
    }>>>>;
    grant: Port<"output", ValidType<StructType<{
        core: UIntType;
        command: EnumType<"GetS" | "GetM" | "Upg" | "PutM">;
        line: UIntType;
    }>>>;
    missLatency: Port<"output", ValidType<UIntType>>;
    idle: Port<"output", BoolType>;
}>;
declare function minOf<N extends Comparable<N>>(a: N, b: N): N;
declare interface Module<P extends Ports = Ports> {
    readonly name: string;
    readonly ports: P;
}
declare interface ModuleCost extends Resources {
    readonly instance: string;
    readonly module: string;
}
declare interface ModuleOptions extends Partial<ResetStyle> {
    readonly clock?: string;
    readonly reset?: string;
}
declare const msi: Protocol;
declare const MultiStride: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    trackers: Option_2<number>;
    threshold: Option_2<number>;
    maxStride: Option_2<number>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function mux(condition: BoolLike, ifTrue: Bool_2 | boolean, ifFalse: Bool_2 | boolean): Bool_2;
declare function mux(condition: BoolLike, ifTrue: UIntLike, ifFalse: UIntLike): UInt;
declare function mux(condition: BoolLike, ifTrue: SIntLike, ifFalse: SIntLike): SInt_2;
declare function mux<Name extends string>(condition: BoolLike, ifTrue: Enum_2<Name>, ifFalse: EnumLike<NoInfer<Name>>): Enum_2<Name>;
declare function mux<Name extends string>(condition: BoolLike, ifTrue: EnumLike<NoInfer<Name>>, ifFalse: Enum_2<Name>): Enum_2<Name>;
declare function mux<const First extends string, const Second extends string>(condition: BoolLike, ifTrue: First | NameChoice<First>, ifFalse: Second | NameChoice<Second>): NameChoice<First | Second>;
declare function mux<T extends Type>(condition: BoolLike, ifTrue: Carrier<T> & NoInfer<Value<T>>, ifFalse: NoInfer<Source<T>>): Value<T>;
declare function mux<T extends Type>(condition: BoolLike, ifTrue: NoInfer<Source<T>>, ifFalse: Carrier<T> & NoInfer<Value<T>>): Value<T>;
declare function mux<V extends AnyValue>(condition: BoolLike, ifTrue: V, ifFalse: NoInfer<Like<V>>): ReadOnly<V>;
declare function mux<V extends AnyValue>(condition: BoolLike, ifTrue: NoInfer<Like<V>>, ifFalse: V): ReadOnly<V>;
declare function mux<V extends object>(condition: BoolLike, ifTrue: V, ifFalse: NoInfer<V>): V;
declare function NaiveHistogram(options?: Options<typeof shapeOptions>): Module<{
    in: Port<"input", DecoupledType<StructType<{
        pixel: UIntType;
        last: BoolType;
    }>>>;
    out: Port<"output", DecoupledType<StructType<{
        data: UIntType;
        last: BoolType;
    }>>>;
    settings: Port<"input", StructType<{
        mask: StructType<{
            low: UIntType;
            high: UIntType;
        }>;
        noise: UIntType;
        emitBins: BoolType;
        emitStatistics: BoolType;
    }>>;
    state: Port<"output", EnumType<"CLEAR" | "COUNT" | "DRAIN" | "REPORT">>;
    busy: Port<"output", BoolType>;
    overflow: Port<"output", BoolType>;
}>;
declare interface NameChoice<Name extends string> {
    readonly options: readonly (Name | NameChoice<Name>)[];
}
declare interface Named {
    readonly name?: string;
    readonly origin?: Origin;
    readonly path?: readonly (string | number)[];
}
declare interface NamedPrefetcher {
    readonly name: string;
    readonly summary: string;
    readonly options: OptionTable;
    (options?: Readonly<Record<string, unknown>>): Prefetcher;
}
declare interface NetBlackBox {
    readonly parameters: Readonly<Record<string, string | number | bigint | boolean>>;
    readonly files: readonly string[];
    readonly hasModel: boolean;
    readonly declares: {
        readonly clock: boolean;
        readonly reset: boolean;
    };
}
declare interface NetBody {
    readonly name: string;
    readonly ports: readonly NetPort[];
    readonly nodes: readonly NetNode[];
    readonly signals: readonly NetSignal[];
    readonly domains: readonly NetDomain[];
    readonly registers: readonly NetRegister[];
    readonly memories: readonly NetMemory[];
    readonly checks: readonly NetCheck[];
}
declare interface NetCheck {
    readonly kind: "assert" | "assume" | "cover" | "printf" | "branch";
    readonly domain: number;
    readonly enable: NodeId;
    readonly condition: NodeId;
    readonly message: readonly NetMessagePart[];
    readonly origin?: Origin;
    readonly scope?: number;
}
declare interface NetDomain {
    readonly clock: NodeId;
    readonly reset?: NodeId;
    readonly resetKind: "sync" | "async";
    readonly activeLow: boolean;
}
declare interface NetEnum extends Named {
    readonly encodings: ReadonlyMap<string, bigint>;
}
declare interface NetInstance extends Named {
    readonly module: number;
    readonly connections: readonly SignalId[];
}
declare interface Netlist {
    readonly modules: readonly NetModule[];
    readonly flat: FlatNetlist;
}
declare interface NetMemory extends Named {
    readonly width: number;
    readonly depth: number;
    readonly lanes: readonly {
        readonly low: number;
        readonly width: number;
    }[];
    readonly init: readonly bigint[];
    readonly readDuringWrite: "old" | "new" | "forbidden";
    readonly reads: readonly NetReadPort[];
    readonly writes: readonly NetWritePort[];
    readonly type: unknown;
    readonly attributes?: Attributes;
    readonly scope?: number;
}
declare type NetMessagePart = string | {
    readonly node: NodeId;
    readonly kind: NetSignal["kind"];
    readonly radix: 2 | 10 | 16;
    readonly enumeration?: NetEnum;
};
declare interface NetModule extends NetBody {
    readonly instances: readonly NetInstance[];
    readonly blackBox?: NetBlackBox;
    readonly origin?: Origin;
}
declare interface NetNode extends Operation {
    readonly args: readonly NodeId[];
    readonly signal?: SignalId;
    readonly memory?: number;
    readonly statement?: {
        readonly prior?: NodeId;
    };
    readonly origin?: Origin;
}
declare interface NetPort {
    readonly signal: SignalId;
    readonly path: readonly (string | number)[];
    readonly name: string;
    readonly implicit?: "clock" | "reset";
    readonly activeLow?: boolean;
    readonly pad?: {
        readonly name: string;
        readonly part: "in" | "out" | "enable";
    };
    readonly bus?: {
        readonly protocol: string;
        readonly name: string;
        readonly signal: string;
    };
}
declare interface NetReadPort {
    readonly domain: number;
    readonly enable: NodeId;
    readonly address: NodeId;
    readonly data: SignalId;
}
declare interface NetRegister {
    readonly signal: SignalId;
    readonly domain: number;
    readonly next: NodeId;
    readonly init?: bigint;
    readonly synchronizer?: {
        readonly stage: number;
        readonly gray: boolean;
    };
}
declare interface NetScope {
    readonly parent?: number;
    readonly instance?: NetInstance;
    readonly module: number;
}
declare interface NetSignal extends Named {
    readonly role: "input" | "output" | "wire" | "register" | "readData" | "childInput" | "childOutput";
    readonly kind: "bool" | "uint" | "sint" | "enum" | "clock";
    readonly width: number;
    readonly enumeration?: NetEnum;
    readonly driver?: NodeId;
    readonly assignedAt?: Origin;
    readonly attributes?: Attributes;
    readonly scope?: number;
}
declare interface NetWritePort {
    readonly domain: number;
    readonly enable: NodeId;
    readonly address: NodeId;
    readonly data: NodeId;
    readonly mask?: readonly NodeId[];
}
declare const NextLine: PrefetcherGenerator<{
    degree: Option_2<number>;
    trigger: Option_2<"access" | "miss">;
    queueDepth: Option_2<number>;
}, {
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare type NodeId = number;
declare function oneHotDecode(index: UInt, count: number): Bool_2[];
declare function oneHotEncode(bits: Bits): UInt;
declare function oneHotMux<V extends object>(select: Bits, values: readonly V[]): V;
declare type Opcode = "constant" | "signal" | "memoryRead" | "not" | "and" | "or" | "xor" | "add" | "sub" | "mul" | "mulSigned" | "div" | "divSigned" | "rem" | "remSigned" | "shl" | "shr" | "shrSigned" | "eq" | "lt" | "ltSigned" | "andReduce" | "orReduce" | "xorReduce" | "mux" | "select" | "slice" | "concat" | "zeroExtend" | "signExtend";
declare interface Operation {
    readonly op: Opcode;
    readonly width: number;
    readonly value?: bigint;
    readonly low?: number;
    readonly keys?: readonly bigint[];
    readonly enumeration?: NetEnum;
}
declare interface Option_2<T> {
    readonly default: T;
    readonly summary: string;
    readonly legal: string;
    readonly accepts: (value: unknown) => boolean;
}
declare type Options<Table extends OptionTable> = Partial<Resolved<Table>>;
declare type OptionTable = Readonly<Record<string, Option_2<unknown>>>;
declare interface Origin {
    readonly stack?: string;
}
declare function output<T extends PortType>(type: T, options?: DeclarationOptions): Port<"output", T>;
declare interface OutsideEngine extends Engine {
    using(options: OutsideOptions): OutsideEngine;
}
declare interface OutsideOptions {
    readonly files?: readonly string[];
    readonly top?: string;
    readonly defines?: Readonly<Record<string, string | number>>;
    readonly args?: readonly string[];
    readonly allowUnknown?: boolean;
}
declare function pack(value: Carrier<PortType> | object): UInt;
declare type PadType = StructType<{
    readonly in: Flipped<UIntType>;
    readonly out: UIntType;
    readonly enable: BoolType;
}>;
declare function PageMap(options?: Options<typeof pageMapOptions>): Module<{
    translation: Port<"input", StructType<{
        req: DecoupledType<StructType<{
            toVirtual: BoolType;
            page: UIntType;
        }>>;
        resp: Flipped<ValidType<StructType<{
            ok: BoolType;
            page: UIntType;
        }>>>;
    }>>;
    write: Port<"input", ValidType<StructType<{
        virtualPage: UIntType;
        physicalPage: UIntType;
        present: BoolType;
    }>>>;
    ready: Port<"output", BoolType>;
}>;
declare const pageMapOptions: {
    pageBits: Option_2<number>;
    physicalPageBits: Option_2<number>;
    hashBits: Option_2<number>;
};
declare type Parameters_2 = Readonly<Record<string, string | number | bigint | boolean>>;
declare function parseSettings(items: readonly string[], context: string): Settings;
declare function parseValue(text: string): unknown;
declare type PartialSource<T> = Source<T> | (T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]?: PartialSource<Fields[Name]>;
} : T extends {
    element: infer Element;
} ? readonly PartialSource<Element>[] : never);
declare interface PathStep {
    readonly ns?: number;
    readonly signal?: string;
    readonly location?: SourceLocation;
    readonly source?: string;
}
declare type Peeked<H> = Read<H, number>;
declare type PeekedBig<H> = Read<H, bigint>;
declare const Perceptron: PrefetcherGenerator<{
    entries: Option_2<number>;
    strides: Option_2<string | readonly number[]>;
    history: Option_2<number>;
    hidden: Option_2<number>;
    weightBits: Option_2<number>;
    trainMargin: Option_2<number>;
    issueMargin: Option_2<number>;
    window: Option_2<number>;
    seed: Option_2<number>;
    pcShift: Option_2<number>;
    queueDepth: Option_2<number>;
}, {
    idle: Port<"output", BoolType>;
    counts: Port<"output", StructType<{
        jobs: UIntType;
        lostJobs: UIntType;
        updates: UIntType;
        issued: UIntType;
    }>>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function pickBest<Item extends object>(items: readonly Item[], isBeaten: (earlier: Item, later: Item) => Bool_2): Item;
declare type Pin = number | string | {
    readonly pin: number | string;
    readonly activeLow?: boolean;
    readonly pullUp?: boolean;
};
declare type PinMap<P extends Ports = Ports, PinName extends string = string> = {
    readonly [Port in keyof P | "reset"]?: PinReference<PinName> | readonly PinReference<PinName>[];
};
declare type PinReference<PinName extends string = string> = PinName | `${PinName}[${number}]` | "clock";
declare function PipelineStage<T extends Type>({ type, ...options }: {
    type: T;
}): Module<{
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", DecoupledType<T>>;
}>;
declare function PixelCore(options?: Options<typeof pixelCoreOptions>): Module<{
    start: Port<"input", BoolType>;
    entry: Port<"input", UIntType>;
    abort: Port<"input", BoolType>;
    halted: Port<"output", BoolType>;
    fault: Port<"output", StructType<{
        cause: EnumType<"NONE" | "UNKNOWN_OPERATION" | "READ_ONLY_REGISTER" | "NO_RESULT" | "BAD_LOOP" | "NO_QUOTIENT" | "TOO_MANY_QUOTIENTS" | "PC_OUTSIDE">;
        pc: UIntType;
    }>>;
    events: Port<"output", StructType<{
        instruction: BoolType;
        inputStall: BoolType;
        outputStall: BoolType;
    }>>;
    pixel: Port<"input", DecoupledType<UIntType>>;
    histogram: Port<"input", DecoupledType<UIntType>>;
    x: Port<"output", DecoupledType<UIntType>>;
    y: Port<"output", DecoupledType<UIntType>>;
    registers: Port<"input", StructType<{
        index: UIntType;
        write: ValidType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        read: BoolType;
        readData: Flipped<UIntType>;
    }>>;
    program: Port<"input", StructType<{
        index: UIntType;
        write: ValidType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        read: BoolType;
        readData: Flipped<UIntType>;
    }>>;
    data: Port<"input", StructType<{
        index: UIntType;
        write: ValidType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        read: BoolType;
        readData: Flipped<UIntType>;
    }>>;
}>;
declare const pixelCoreOptions: {
    pixelBits: Option_2<16 | 8>;
    programWords: Option_2<number>;
    dataWords: Option_2<number>;
    divideLatency: Option_2<4 | 16 | 32 | 8>;
    fifoDepth: Option_2<number>;
};
declare interface Placement {
    readonly bit?: number;
    readonly lock?: Lock_2;
}
declare interface PlainStruct extends StructType<{
    readonly [name: string]: Type;
}> {
}
declare interface PlainVec extends VecType<Type> {
}
declare const Plru: PolicyGenerator<{}>;
declare type PlugIn = (context: never) => unknown;
declare type PlugInChoice = string | PlugIn;
declare const PlusOne: PrefetcherGenerator<{
    queueDepth: Option_2<number>;
}, {
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare type Poked<H> = Given<H, true>;
declare const policies: readonly PolicyGenerator[];
declare type Policy = (context: {
    readonly ways: number;
}) => Replacement;
declare interface PolicyGenerator<Table extends OptionTable = OptionTable> {
    readonly name: string;
    readonly summary: string;
    readonly options: Table;
    (options?: Options<Table>): Policy;
}
declare function popCount(bits: Bits): UInt;
declare interface Port<Direction = "input" | "output" | "inout", T = PortType> extends DeclarationOptions {
    readonly direction: Direction;
    readonly type: T;
    readonly origin?: Origin;
}
declare type PortHandlesOf<P extends Ports> = {
    readonly [Name in keyof P]: "input" extends P[Name]["direction"] ? HandlesOf<P[Name]["type"], P[Name]["direction"] extends "input" ? true : boolean> : HandlesOf<P[Name]["type"], false>;
};
declare type Ports = Readonly<Record<string, Port>>;
declare interface PortShape {
    readonly addressBits: number;
    readonly dataBits: number;
    readonly beats?: number;
    readonly idBits?: number;
    readonly pcBits?: number;
    readonly cores?: number;
}
declare type PortType = (LeafType | AnyStruct | AnyVec) & {
    readonly flipped?: boolean;
};
declare function powerOfTwo(fallback: number, range: readonly [
    number,
    number
], summary: string): Option_2<number>;
declare function PrefetchBuffer(options?: Options<typeof prefetchBufferOptions>): Module<{
    cpu: Port<"input", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    memory: Port<"output", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    events: Port<"output", StructType<{
        read: BoolType;
        write: BoolType;
        readMiss: BoolType;
        writeMiss: BoolType;
        core: UIntType;
        forPrefetch: BoolType;
        writeback: BoolType;
        prefetchIssued: BoolType;
        prefetchUseful: BoolType;
        prefetchLate: BoolType;
        prefetchUseless: BoolType;
        lineCreated: BoolType;
    }>>;
    idle: Port<"output", BoolType>;
}>;
declare const prefetchBufferOptions: {
    slots: Option_2<number>;
    latency: Option_2<number>;
    prefetcher: {
        default: string;
        summary: string;
        legal: string;
        accepts: (value: unknown) => boolean;
    };
    lineBytes: Option_2<number>;
    addressBits: Option_2<number>;
    idBits: Option_2<number>;
    pcBits: Option_2<number>;
    cores: Option_2<number>;
};
declare type Prefetcher<Ports extends PrefetcherPorts = PrefetcherPorts> = (context: PrefetcherContext) => Module<Ports>;
declare interface PrefetcherContext extends Host {
    readonly ports: PrefetcherPorts;
    readonly offsetBits: number;
    readonly lineBits: number;
}
declare function prefetcherContext(options?: Options<typeof hostOptions>): PrefetcherContext;
declare interface PrefetcherGenerator<Table extends OptionTable, Ports extends PrefetcherPorts> {
    readonly name: string;
    readonly summary: string;
    readonly options: Table;
    (options?: Options<Table>): Prefetcher<Ports>;
}
declare type PrefetcherPorts = ReturnType<typeof standardPorts>;
declare const prefetchers: readonly NamedPrefetcher[];
declare const prefetchShares: {
    readonly readsForPrefetch: "read";
    readonly readMissesForPrefetch: "readMiss";
};
declare function printf(text: TemplateStringsArray, ...values: readonly unknown[]): void;
declare function PriorityArbiter<T extends Type>(options: ArbiterOptions<T>): Module<{
    in: Port<"input", VecType<DecoupledType<T>>>;
    out: Port<"output", DecoupledType<T>>;
    chosen: Port<"output", UIntType>;
}>;
declare function priorityEncode(bits: Bits): UInt;
declare function priorityOneHot(bits: Bits): Bool_2[];
declare type Probe = Handle<never, true>;
declare interface Project {
    readonly files: Readonly<Record<string, string>>;
    readonly command: string;
}
declare interface ProjectOptions<P extends Ports = Ports, PinName extends string = string> {
    readonly tool: (typeof projectTools)[number];
    readonly part?: string;
    readonly mhz?: number | Readonly<Record<string, number>>;
    readonly target?: SynthesisTarget;
    readonly board?: Board<PinName>;
    readonly pins?: NoInfer<PinMap<P, PinName>>;
}
declare const projectTools: readonly [
    "vivado",
    "quartus",
    "yosys",
    "fusesoc"
];
declare type ProofResult = Verdict & {
    readonly top: string;
    readonly assertions: number;
    readonly assumptions: number;
    readonly covers: readonly CoverResult[];
};
declare interface Protocol {
    readonly name: string;
    readonly table: Readonly<Record<string, Readonly<Partial<Record<LineEvent, Transition>>>>>;
    readonly holders: readonly string[];
    readonly owners: readonly string[];
    readonly fleeting?: string;
    readonly overlaps: boolean;
}
declare function protocolDiagram({ table, fleeting }: Protocol): string;
declare function prove(module: Module, options?: ProveOptions): ProofResult;
declare interface ProveOptions {
    readonly depth?: number;
    readonly seconds?: number;
    readonly induction?: boolean;
}
declare function pulseField(offset: number, placement?: Placement): RegisterField<typeof Bool_2>;
declare function QueueMemory(options?: Options<typeof queueMemoryOptions>): Module<{
    port: Port<"input", StructType<{
        req: DecoupledType<StructType<{
            id: UIntType;
            pc: UIntType;
            core: UIntType;
            address: UIntType;
            length: UIntType;
            isWrite: BoolType;
            isPrefetch: BoolType;
            fresh: BoolType;
            data: UIntType;
            mask: UIntType;
        }>>;
        resp: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            last: BoolType;
        }>>>;
    }>>;
    readQueueUsed: Port<"output", UIntType>;
    readQueueFree: Port<"output", UIntType>;
    reads: Port<"output", UIntType>;
    writes: Port<"output", UIntType>;
    activations: Port<"output", UIntType>;
    readLatency: Port<"output", UIntType>;
}>;
declare const queueMemoryOptions: {
    addressBits: Option_2<number>;
    dataBits: Option_2<number>;
    beats: Option_2<number>;
    idBits: Option_2<number>;
    pcBits: Option_2<number>;
    cores: Option_2<number>;
    lineBytes: Option_2<number>;
    storeLines: Option_2<number>;
    latency: Option_2<number>;
    slots: Option_2<number>;
    interval: Option_2<number>;
};
declare interface Random {
    chance(probability: number): boolean;
    below(limit: number): number;
    bits(width: number): bigint;
    pick<T>(choices: readonly T[]): T;
}
declare const RandomWay: PolicyGenerator<{
    seed: Option_2<number>;
}>;
declare type Read<H, Numeric> = H extends Handle<infer T> ? LeafValue<T, Numeric, boolean> : H extends readonly (infer Element)[] ? Read<Element, Numeric>[] : {
    -readonly [Name in keyof H]: Read<H[Name], Numeric>;
};
declare type ReadOnly<V> = V extends {
    readonly type: infer T extends {
        kind: string;
    };
    readonly width: number;
} ? Leaf<T> : V extends readonly (infer Element)[] ? readonly ReadOnly<Element>[] : {
    readonly [Name in keyof V as Name & string]: ReadOnly<V[Name]>;
};
declare function readTrace(path: string, options?: ReadTraceOptions): AsyncGenerator<Uint32Array, void>;
declare interface ReadTraceOptions {
    readonly format?: TraceFormat;
    readonly onWarning?: (message: string) => void;
}
declare interface RecordedSignal {
    readonly signal: SignalId;
    readonly code: string;
    readonly names?: ReadonlyMap<bigint, string>;
}
declare interface Recorder {
    sample(time: number): void;
    sampleClocks(time: number): void;
    flush(): void;
    restart(): void;
}
declare interface Recording {
    readonly records: number;
    readonly ending: number | string;
}
declare const recordKinds: {
    readonly load: 0;
    readonly store: 1;
    readonly modify: 2;
    readonly allocate: 3;
    readonly cancel: 4;
    readonly instructions: 5;
};
declare const recordLayout: {
    readonly kind: 0;
    readonly addressLow: 1;
    readonly addressHigh: 2;
    readonly size: 3;
    readonly pcLow: 4;
    readonly pcHigh: 5;
    readonly instructions: 6;
    readonly core: 7;
    readonly words: 8;
};
declare interface RecordOptions {
    readonly command: readonly string[];
    readonly file: string;
    readonly skip?: number;
    readonly limit?: number;
    readonly divertOutput?: boolean;
}
declare function recordTrace(options: RecordOptions): Promise<Recording>;
declare function reduceTree<Item>(items: readonly Item[], combine: (left: Item, right: Item) => Item): Item;
declare function reg<T extends Type>(type: T, options?: NoInfer<RegisterOptions<T>>): Target<T>;
declare type RegisterField<Port extends PortType = PortType> = Placement & {
    readonly offset: number;
    readonly port: Port;
} & ({
    readonly kind: "setting";
    readonly type: Type;
    readonly init?: Source<Type>;
} | {
    readonly kind: "status" | "pulse" | "event";
} | {
    readonly kind: "window";
    readonly words: number;
});
declare interface RegisterOptions<T> extends DeclarationOptions {
    readonly init?: PartialSource<T>;
}
declare const Regression: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    regionBits: Option_2<number>;
    entries: Option_2<number>;
    depth: Option_2<number>;
    fitRegion: Option_2<"current" | "fullest">;
    regression: Option_2<boolean>;
    trainOnHits: Option_2<boolean>;
}, {
    method: Port<"output", ValidType<EnumType<"stride" | "regression" | "next">>>;
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare interface Replacement<State extends Type = Type> {
    readonly type: State;
    readonly initial: Value<State>;
    victim(state: Value<State>, tags: readonly UInt[]): UInt;
    touch(state: Value<State>, way: UInt): Value<State>;
    insert(state: Value<State>, way: UInt, insertion: Insertion): Value<State>;
}
declare function replacement<State extends Type>(type: State, logic: NoInfer<Omit<Replacement<State>, "type">>): Replacement;
declare interface Report_2 {
    readonly version: 1;
    readonly title: string;
    readonly target?: SynthesisTarget;
    readonly designs: readonly DesignReport[];
}
declare const reportFormats: readonly [
    "html",
    "csv",
    "json"
];
declare function reportOnRuns(runs: readonly RunResult[], options?: DesignOptions): Report_2;
declare interface ResetStyle {
    readonly resetKind: "sync" | "async";
    readonly activeLow: boolean;
}
declare function ResetSynchronizer(options?: Options<typeof resetSynchronizerOptions>): Module<{
    asyncReset: Port<"input", BoolType>;
    syncReset: Port<"output", BoolType>;
}>;
declare const resetSynchronizerOptions: {
    stages: Option_2<number>;
};
declare type Resolved<Table extends OptionTable> = {
    readonly [Name in keyof Table]: Table[Name]["default"];
};
declare function resolveOptions<Table extends OptionTable>(block: string, table: Table, given?: Options<Table>): Resolved<Table>;
declare interface Resources {
    luts: number;
    flipFlops: number;
    blockRams: number;
    dsps: number;
}
declare type Result<N> = N extends SInt_2 ? SInt_2 : UInt;
declare function roundRobin(requests: Bits, advance: Bool_2, { hold }?: {
    hold?: boolean | undefined;
}): Bool_2[];
declare function RoundRobinArbiter<T extends Type>(options: ArbiterOptions<T>): Module<{
    in: Port<"input", VecType<DecoupledType<T>>>;
    out: Port<"output", DecoupledType<T>>;
    chosen: Port<"output", UIntType>;
}>;
declare const Rpt: PrefetcherGenerator<{
    entries: Option_2<number>;
    pcShift: Option_2<number>;
    prefetchInInitial: Option_2<boolean>;
    queueDepth: Option_2<number>;
}, {
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function runCachesim(trace: TraceSource, { onWarning, ...options }?: CachesimOptions & {
    onWarning?: (message: string) => void;
}): Promise<CachesimResult>;
declare interface RunDetails {
    readonly missesOverTime: readonly {
        readonly accesses: number;
        readonly misses: number;
    }[];
    readonly topPcs: readonly {
        readonly pc: string;
        readonly accesses: number;
        readonly misses: number;
    }[];
    readonly missKinds: {
        readonly compulsory: number;
        readonly capacity: number;
        readonly conflict: number;
    };
}
declare interface RunOptions {
    readonly trace: TraceSource | readonly TraceSource[];
    readonly format?: TraceFormat;
    readonly size?: number | string;
    readonly ways?: number | string;
    readonly line?: number | string;
    readonly policy?: Alternatives;
    readonly prefetcher?: Alternatives;
    readonly memory?: Alternatives;
    readonly missRegisters?: number | string;
    readonly l1?: LevelOptions;
    readonly l2?: LevelOptions;
    readonly l3?: LevelOptions;
    readonly controller?: LevelOptions;
    readonly system?: PlugInChoice;
    readonly cores?: number | string;
    readonly protocol?: "msi" | "mesi";
    readonly sharedMemory?: boolean;
    readonly outstanding?: number | string;
    readonly addressBits?: number | string;
    readonly warmup?: number | string;
    readonly limit?: number | string;
    readonly baseline?: boolean;
    readonly details?: boolean;
    readonly vcd?: {
        readonly file: string;
        readonly from?: number;
        readonly cycles?: number;
    };
    readonly onWarning?: (message: string) => void;
    readonly onProgress?: (accesses: number) => void;
}
declare const runOptions: {
    size: Option_2<number>;
    ways: Option_2<number>;
    line: Option_2<number>;
    missRegisters: Option_2<number>;
    cores: Option_2<number>;
    protocol: Option_2<"msi" | "mesi">;
    sharedMemory: Option_2<boolean>;
    outstanding: Option_2<number>;
    addressBits: Option_2<number>;
    warmup: Option_2<number>;
    limit: Option_2<number>;
    baseline: Option_2<boolean>;
    details: Option_2<boolean>;
};
declare interface RunResult {
    readonly trace: string;
    readonly prefetcher: string;
    readonly policy: string;
    readonly memory: string;
    readonly instructions: number;
    readonly cycles: number;
    readonly speedUp: number | null;
    readonly averageAccessTime: number | null;
    readonly memoryReads: number;
    readonly memoryWrites: number;
    readonly extraTraffic: number | null;
    readonly memoryLatency: number | null;
    readonly memoryBandwidth: number | null;
    readonly rowActivations: number;
    readonly levels: readonly LevelResult[];
    readonly controller?: LevelResult;
    readonly cores?: readonly CoreResult[];
    readonly details?: RunDetails;
}
declare function runSweep(given: Study | string, options?: SweepOptions): Promise<Report_2>;
declare function runTrace(options: RunOptions): Promise<RunResult[]>;
declare const Sandbox: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    period: Option_2<number>;
    filterBits: Option_2<number>;
    maxPerDirection: Option_2<number>;
    trainOnHits: Option_2<boolean>;
    pageLines: Option_2<number>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function saturate<T extends Type>(value: UInt | SInt_2, type: T): Value<T>;
declare function saturatingAdd<N extends UInt | SInt_2>(a: N, b: Result<N> | number): Result<N>;
declare function saturatingDecrement<N extends UInt | SInt_2>(value: N, min?: number | bigint): Result<N>;
declare function saturatingIncrement<N extends UInt | SInt_2>(value: N, max?: number | bigint): Result<N>;
declare function saturatingStep<N extends UInt | SInt_2>(value: N, up: Bool_2): Result<N>;
declare function saturatingSub<N extends UInt | SInt_2>(a: N, b: Result<N> | number): Result<N>;
declare function searchCachesim(trace: TraceSource, { onWarning }?: {
    onWarning?: (message: string) => void;
}): Promise<CachesimSearch>;
declare function seededRandom(seed: number): Random;
declare function setBurst(request: Target<AxiRequest>, dataBits: number, { address, length, id }: {
    address: UInt | number;
    length?: UInt | number;
    id?: UInt | number;
}): void;
declare interface Settable<Operand> {
    set(value: Operand): void;
}
declare function settingField<T extends Type>(offset: number, type: T, { init, ...placement }?: Placement & {
    init?: NoInfer<Source<T>>;
}): RegisterField<T>;
declare type Settings = Record<string, unknown>;
declare const shapeOptions: {
    pixelBits: Option_2<number>;
    countBits: Option_2<number>;
};
declare function shortTraceNames(traces: readonly string[]): (trace: string) => string;
declare type SignalId = number;
declare namespace sim {
    export { ClockTiming, Coverage, CoveragePoint, Engine, SimulationError, Condition, Expected, Handle, Handles, Peeked, PeekedBig, Poked, Probe, MemoryHandle, ClockOptions, SimulateOptions, SinkOptions, SourceOptions, WaitOptions, Random, seededRandom, Simulation, simulate, Sink, Source_2 as Source, Task, Wait, Waveform };
}
export { sim };
declare function simulate<P extends Ports>(module: Module<P>, options?: SimulateOptions): Simulation<P>;
declare interface SimulateOptions {
    readonly vcd?: string;
    readonly seed?: number;
    readonly randomizeState?: boolean;
    readonly clocks?: Readonly<Record<string, ClockTiming>>;
    readonly engine?: Engine;
    readonly coverage?: boolean;
    readonly print?: (line: string) => void;
    readonly history?: number;
    readonly optimize?: boolean;
}
declare class Simulation<P extends Ports = Ports> {
    readonly io: PortHandlesOf<P>;
    private readonly netlist;
    private readonly flat;
    private readonly signals;
    private readonly words;
    private readonly ports;
    private readonly clocks;
    private readonly checks;
    private readonly tasks;
    private readonly history;
    private readonly scheduler;
    private readonly comparer;
    private readonly resets;
    private readonly seed;
    private vcd;
    private readonly handles;
    private readonly streams;
    private names;
    private closed;
    constructor(module: Module<P>, options: SimulateOptions);
    get cycle(): number;
    poke<H extends Handles>(target: H, value: NoInfer<Poked<H>>): void;
    peek<H extends Handles>(target: H): Peeked<H>;
    peekBig<H extends Handles>(target: H): PeekedBig<H>;
    expect<H extends Handles>(target: H, value: NoInfer<Expected<H>> | undefined, message?: string): void;
    step(cycles?: number, options?: ClockOptions): void;
    stepUntil(condition: Condition, options?: WaitOptions): number;
    reset(cycles?: number): void;
    fork<Result>(body: () => Generator<Wait, Result, unknown>, options?: ClockOptions): Task<Result>;
    join<Result>(task: Task<Result>, options?: WaitOptions): Result;
    source<H extends DecoupledHandle<true>>(port: H, options?: SourceOptions): Source_2<Poked<H["bits"]>>;
    sink<H extends DecoupledHandle<false>>(port: H, options?: SinkOptions & {
        big?: false;
    }): Sink<Peeked<H["bits"]>>;
    sink<H extends DecoupledHandle<false>>(port: H, options: SinkOptions & {
        big: true;
    }): Sink<PeekedBig<H["bits"]>>;
    signal<T extends Type = never>(path: string): InnerHandle<T>;
    memory<T extends Type = never>(path: string): MemoryHandle<Peeked<InnerHandle<T>>, PeekedBig<InnerHandle<T>>, Poked<InnerHandle<T>>>;
    waveform(...targets: Handles[]): Waveform;
    coverage(): Coverage;
    startVcd(file: string): void;
    stopVcd(): void;
    close(): void;
    private readonly write;
    private readonly read;
    private readonly readBig;
    private hierarchy;
    private maskOf;
    private attach;
    private wait;
    private cannotStep;
    private failure;
}
declare class SimulationError extends Error {
    readonly name: string;
    readonly location?: SourceLocation;
}
declare interface Sink<Item> {
    readonly items: Item[];
    stall: number;
}
declare interface SinkOptions extends SourceOptions {
    readonly big?: boolean;
    readonly checkHandshake?: boolean;
}
declare interface SInt extends Integer<SInt, SIntLike> {
    readonly type: SIntType;
}
declare function SInt_2(width: number): SIntType;
declare type SInt_2 = values.SInt;
declare type SIntLike = SInt | number | bigint;
declare interface SIntType {
    readonly kind: "sint";
    readonly width: number;
}
declare function SkidBuffer<T extends Type>({ type, ...options }: {
    type: T;
}): Module<{
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", DecoupledType<T>>;
}>;
declare type Source<T> = SourceShape<T> | (Value<T> & Carrier<Type>);
declare interface Source_2<Item> {
    push(...items: Item[]): void;
    readonly pending: number;
    stall: number;
}
declare interface SourceLocation {
    readonly file: string;
    readonly line: number;
    readonly column: number;
}
declare interface SourceOptions extends ClockOptions {
    readonly stall?: number;
}
declare type SourcePart<T> = (T extends {
    unflipped: infer Inner;
} ? Destination<Inner> : SourceShape<T>) | (Value<T> & Carrier<Type>);
declare type SourceShape<T> = T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]: SourcePart<Fields[Name]>;
} : T extends {
    element: infer Element;
} ? readonly SourcePart<Element>[] : LeafLike<T>;
declare const Spp: PrefetcherGenerator<{
    eventQueue: Option_2<number>;
    outQueue: Option_2<number>;
    pageEntries: Option_2<number>;
    patternRows: Option_2<number>;
    filterEntries: Option_2<number>;
    threshold: Option_2<number>;
    maxDepth: Option_2<number>;
    useEvictions: Option_2<boolean>;
    trainOnHits: Option_2<boolean>;
    pageLines: Option_2<64>;
}, {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare const Srrip: PolicyGenerator<{
    distanceBits: Option_2<number>;
}>;
declare function standardPorts({ addressBits, pcBits, lineBytes, cores }: Host): {
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
};
declare function statusField<T extends Type>(offset: number, type: T, placement?: Placement): RegisterField<Flipped<T>>;
declare function statusPorts(): {
    idle: Port<"output", BoolType>;
    dropped: Port<"output", BoolType>;
};
declare type Stepper = (edges: number) => number;
declare function sticky({ set, clear }: {
    set: Bool_2;
    clear: Bool_2;
}): Bool_2;
declare function StreamDemux<T extends Type>({ type, ...options }: FanOutOptions<T>): Module<{
    select: Port<"input", UIntType>;
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", VecType<DecoupledType<T>>>;
}>;
declare function StreamEngine(options?: Options<typeof streamEngineOptions>): Module<{
    control: Port<"input", StructType<{
        aw: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
        ar: DecoupledType<StructType<{
            address: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    read: Port<"output", StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
    }>>;
    write: Port<"output", StructType<{
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    irq: Port<"output", BoolType>;
}>;
declare const streamEngineOptions: {
    dataBits: Option_2<32 | 64>;
    addressBits: Option_2<number>;
    lengthBits: Option_2<number>;
    writeStreams: Option_2<number>;
    writeDepth: Option_2<number>;
    batch: Option_2<number>;
    readStreams: Option_2<number>;
    readDepth: Option_2<number>;
    inFlightPercent: Option_2<number>;
    lanes: Option_2<number>;
    programWords: Option_2<number>;
};
declare function StreamFork<T extends Type>({ type, ...options }: FanOutOptions<T>): Module<{
    in: Port<"input", DecoupledType<T>>;
    out: Port<"output", VecType<DecoupledType<T>>>;
}>;
declare function StreamJoin<T extends Type>({ type, ...options }: FanInOptions<T>): Module<{
    in: Port<"input", VecType<DecoupledType<T>>>;
    out: Port<"output", DecoupledType<VecType<T>>>;
}>;
declare function StreamMux<T extends Type>({ type, ...options }: FanInOptions<T>): Module<{
    select: Port<"input", UIntType>;
    in: Port<"input", VecType<DecoupledType<T>>>;
    out: Port<"output", DecoupledType<T>>;
}>;
declare function StreamReader(options?: Options<typeof streamReaderOptions>): Module<{
    stop: Port<"input", BoolType>;
    out: Port<"output", VecType<DecoupledType<UIntType>>>;
    axi: Port<"output", StructType<{
        ar: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        r: Flipped<DecoupledType<StructType<{
            id: UIntType;
            data: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
            last: BoolType;
        }>>>;
    }>>;
    settings: Port<"input", StructType<{
        count: UIntType;
        length: UIntType;
        bases: VecType<UIntType>;
    }>>;
    start: Port<"input", BoolType>;
    ended: Port<"output", VecType<BoolType>>;
    done: Port<"output", BoolType>;
    busError: Port<"output", BoolType>;
}>;
declare const streamReaderOptions: {
    dataBits: Option_2<32 | 64>;
    addressBits: Option_2<number>;
    lengthBits: Option_2<number>;
    readStreams: Option_2<number>;
    readDepth: Option_2<number>;
    inFlightPercent: Option_2<number>;
};
declare function StreamWriter(options?: Options<typeof streamWriterOptions>): Module<{
    flush: Port<"input", BoolType>;
    in: Port<"input", VecType<DecoupledType<UIntType>>>;
    axi: Port<"output", StructType<{
        aw: DecoupledType<StructType<{
            id: UIntType;
            address: UIntType;
            length: UIntType;
            size: UIntType;
            burst: EnumType<"FIXED" | "INCR" | "WRAP">;
            cache: UIntType;
            prot: UIntType;
        }>>;
        w: DecoupledType<StructType<{
            data: UIntType;
            strobe: UIntType;
            last: BoolType;
        }>>;
        b: Flipped<DecoupledType<StructType<{
            id: UIntType;
            response: EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;
        }>>>;
    }>>;
    settings: Port<"input", StructType<{
        count: UIntType;
        length: UIntType;
        bases: VecType<UIntType>;
    }>>;
    start: Port<"input", BoolType>;
    ended: Port<"output", VecType<BoolType>>;
    done: Port<"output", BoolType>;
    busError: Port<"output", BoolType>;
}>;
declare const streamWriterOptions: {
    dataBits: Option_2<32 | 64>;
    addressBits: Option_2<number>;
    lengthBits: Option_2<number>;
    writeStreams: Option_2<number>;
    writeDepth: Option_2<number>;
    batch: Option_2<number>;
};
declare const Strided: PrefetcherGenerator<{
    queueDepth: Option_2<number>;
}, {
    access: Port<"input", ValidType<StructType<{
        pc: UIntType;
        address: UIntType;
        isWrite: BoolType;
        hit: BoolType;
        prefetchHit: BoolType;
        core: UIntType;
    }>>>;
    fill: Port<"input", ValidType<StructType<{
        line: UIntType;
        wasPrefetch: BoolType;
        evicted: ValidType<UIntType>;
    }>>>;
    prefetch: Port<"output", DecoupledType<UIntType>>;
}>;
declare function Struct<Fields extends Readonly<Record<string, PortType>>>(fields: Fields, naming?: BusNaming): StructType<Fields>;
declare interface StructType<Fields = Readonly<Record<string, PortType>>> extends BusNaming {
    readonly kind: "struct";
    readonly width: number;
    readonly fields: Fields;
}
declare interface Study {
    readonly version?: 1;
    readonly traces: readonly string[];
    readonly options?: DesignOptions;
    readonly axes: {
        readonly [Name in keyof DesignOptions]?: readonly NonNullable<DesignOptions[Name]>[];
    };
    readonly exclude?: readonly DesignOptions[];
    readonly target?: SynthesisTarget;
}
declare function sumOf(values: readonly UInt[]): UInt;
declare function sumOf(values: readonly SInt_2[]): SInt_2;
declare interface SweepOptions {
    readonly store?: string;
    readonly jobs?: number;
    readonly slurm?: boolean;
    readonly sbatch?: readonly string[];
    readonly signal?: AbortSignal;
    readonly onProgress?: (progress: {
        done: number;
        total: number;
        reused: number;
    }) => void;
    readonly onWarning?: (message: string) => void;
}
declare function synchronize(value: Bool_2, options?: SynchronizeOptions<BoolLike>): Bool_2;
declare function synchronize(value: UInt, options?: SynchronizeOptions<UIntLike>): UInt;
declare interface SynchronizeOptions<Init> {
    readonly stages?: number;
    readonly gray?: boolean;
    readonly init?: Init;
    readonly name?: string;
}
declare type Synchronous = void | boolean | number | (object & {
    readonly then?: never;
});
declare interface SynthesisResult extends Resources {
    readonly top: string;
    readonly target: SynthesisTarget;
    readonly device?: Device;
    readonly latches: number;
    readonly modules: readonly ModuleCost[];
    readonly memories: readonly MemoryCost[];
    readonly gates?: OutsideOptions;
    readonly fmaxMHz?: number;
    readonly clocks?: readonly {
        readonly name: string;
        readonly fmaxMHz: number;
    }[];
    readonly criticalPath?: readonly PathStep[];
    readonly bitstream?: string;
}
declare type SynthesisTarget = (typeof synthesisTargets)[number];
declare const synthesisTargets: readonly [
    "ice40",
    "ecp5",
    "xilinx"
];
declare function synthesize<P extends Ports, PinName extends string = string>(module: Module<P>, options?: SynthesizeOptions<P, PinName>): SynthesisResult;
declare interface SynthesizeOptions<P extends Ports = Ports, PinName extends string = string> {
    readonly target?: SynthesisTarget;
    readonly device?: Device;
    readonly route?: boolean;
    readonly seed?: number;
    readonly board?: Board<PinName>;
    readonly pins?: NoInfer<PinMap<P, PinName>>;
}
declare interface SystemContext {
    readonly addressBits: number;
    readonly pcBits: number;
    readonly lineBytes: number;
    readonly cores: number;
    readonly idBits: number;
    readonly blocking: boolean;
    readonly prefetcher?: Prefetcher;
}
declare interface Table<T extends Type> {
    readonly ready: Bool_2;
    read(index: UInt, options?: {
        enable?: Bool_2;
    }): Value<T>;
    write(index: UInt, value: Value<T>): void;
}
declare function table<T extends Type>(type: T, { entries, cleared, name }: {
    entries: number;
    cleared?: Value<T>;
    name?: string;
}): Table<T>;
declare type Target<T> = TargetShape<T> & Value<T> & Drives<T>;
declare type TargetShape<T> = T extends {
    unflipped: infer Inner;
} ? Incoming<Inner> : T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]: Target<Fields[Name]>;
} : T extends {
    element: infer Element;
} ? readonly Target<Element>[] : LeafSetters<T>;
declare interface Task<Result = unknown> {
    readonly done: boolean;
    readonly result: Result | undefined;
    cancel(): void;
}
declare const texts: readonly [
    "policy",
    "prefetcher",
    "memory",
    "l1",
    "l2",
    "l3",
    "controller",
    "system"
];
declare function toGray(value: UInt): UInt;
declare class ToolError extends Error {
    readonly name: string;
}
declare interface TraceAccess {
    readonly address: number | bigint;
    readonly isWrite?: boolean;
    readonly pc?: number | bigint;
    readonly size?: number;
    readonly instructions?: number;
}
declare type TraceFormat = (typeof traceFormats)[number];
declare const traceFormats: readonly [
    "lackey",
    "champsim",
    "din",
    "course",
    "csv"
];
declare type TraceSource = string | {
    readonly name: string;
    readonly accesses: () => Iterable<TraceAccess>;
};
declare interface Transition {
    readonly next?: string;
    readonly alone?: string;
    readonly action?: Action;
    readonly ask?: Command;
    readonly withdraw?: true;
}
declare const TranslationPort: (pageBits: number) => StructType<{
    req: DecoupledType<StructType<{
        toVirtual: BoolType;
        page: UIntType;
    }>>;
    resp: Flipped<ValidType<StructType<{
        ok: BoolType;
        page: UIntType;
    }>>>;
}>;
declare type TwoWayWire<T> = WireShape<T> & Value<T> & Wired<T> & Drives<T>;
declare type Type = (LeafType | PlainStruct | PlainVec) & {
    readonly flipped?: false;
};
declare function typeOf(value: Bool_2): BoolType;
declare function typeOf(value: UInt): UIntType;
declare function typeOf(value: SInt_2): SIntType;
declare function typeOf<Name extends string>(value: Enum_2<Name>): EnumType<Name>;
declare function typeOf<T extends PortType>(value: Carrier<T>): T;
declare function typeOf(value: object): Type;
declare function UInt(width: number): UIntType;
declare type UInt = values.UInt;
declare interface UInt_2 extends Integer<UInt_2, UIntLike> {
    readonly type: UIntType;
    addSigned(offset: SIntLike): UInt_2;
}
declare type UIntLike = UInt_2 | Bool | number | bigint | boolean;
declare interface UIntType {
    readonly kind: "uint";
    readonly width: number;
}
declare function unpack<T extends Type>(type: T, bits: UIntLike): Value<T>;
declare function upDownCounter(max: number, { up, down, clear }: {
    up: Bool_2;
    down: Bool_2;
    clear?: Bool_2;
}): UInt;
declare function Valid<T extends Type>(bits: T): ValidType<T>;
declare type ValidType<T> = StructType<{
    readonly valid: BoolType;
    readonly bits: T;
}>;
declare type Value<T> = ValueShape<T> & Carrier<T>;
declare namespace values {
    export { BoolLike, UIntLike, SIntLike, EnumLike, NameChoice, Clock, Bool, Enum, Integer, UInt_2 as UInt, SInt, Settable, BitsSettable };
}
declare type ValueShape<T> = T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]: Value<Fields[Name]>;
} : T extends {
    element: infer Element;
} ? readonly Value<Element>[] : Leaf<T>;
declare function Vec<Element extends PortType>(length: number, element: Element): VecType<Element>;
declare interface VecType<Element = PortType> {
    readonly kind: "vec";
    readonly width: number;
    readonly length: number;
    readonly element: Element;
}
declare type Verdict = {
    readonly status: "proved";
    readonly method: "k-induction" | "invariant";
} | {
    readonly status: "bounded";
    readonly cycles: number;
} | {
    readonly status: "failed";
    readonly counterexample: Counterexample;
};
declare const verilator: OutsideEngine;
declare interface VerilogOptions {
    readonly initial?: boolean;
}
declare interface VerilogWrapper {
    readonly path: string;
    readonly name: string;
    readonly text: string;
}
declare type Wait = number | Condition | Task;
declare interface WaitOptions extends ClockOptions {
    readonly limit?: number;
}
declare interface Waveform {
    toString(): string;
}
declare function when(test: BoolLike, body: Body_2): WhenChain;
declare interface WhenChain {
    elseWhen(condition: BoolLike, body: Body_2): WhenChain;
    otherwise(body: Body_2): void;
}
declare function WidthAdapter(options?: Options<typeof widthAdapterOptions>): Module<{
    in: Port<"input", DecoupledType<UIntType>>;
    out: Port<"output", DecoupledType<UIntType>>;
}>;
declare const widthAdapterOptions: {
    inBits: Option_2<number>;
    outBits: Option_2<number>;
};
declare function widthOf(value: Carrier<PortType> | object): number;
declare function WindowCache(options?: Options<typeof windowCacheOptions>): Module<{
    settings: Port<"input", StructType<{
        grid: StructType<{
            width: UIntType;
            height: UIntType;
            firstX: UIntType;
            firstY: UIntType;
            countX: UIntType;
            countY: UIntType;
            stepX: UIntType;
            stepY: UIntType;
        }>;
        areas: VecType<StructType<{
            enable: BoolType;
            offset: UIntType;
            rows: UIntType;
            up: UIntType;
            down: UIntType;
        }>>;
        scanners: VecType<StructType<{
            rectangle: StructType<{
                left: SIntType;
                right: SIntType;
                top: SIntType;
                bottom: SIntType;
            }>;
            table: UIntType;
            polar: StructType<{
                angles: UIntType;
                firstAngle: UIntType;
                angleStep: UIntType;
                rays: UIntType;
                radius: UIntType;
            }>;
            length: UIntType;
            enable: BoolType;
            area: UIntType;
            mode: EnumType<"LINE" | "COLUMN" | "RECURSIVE" | "POLAR" | "LUT">;
            destination: EnumType<"HIST" | "PIPE" | "CONTROL">;
            feedback: BoolType;
            lastPerWindow: BoolType;
        }>>;
    }>>;
    table: Port<"input", StructType<{
        index: UIntType;
        write: ValidType<StructType<{
            data: UIntType;
            strobe: UIntType;
        }>>;
        read: BoolType;
        readData: Flipped<UIntType>;
    }>>;
    start: Port<"input", BoolType>;
    accepted: Port<"output", BoolType>;
    busy: Port<"output", BoolType>;
    done: Port<"output", BoolType>;
    configError: Port<"output", BoolType>;
    reachError: Port<"output", BoolType>;
    in: Port<"input", DecoupledType<StructType<{
        pixel: UIntType;
        area: UIntType;
    }>>>;
    toHistogram: Port<"output", DecoupledType<StructType<{
        pixel: UIntType;
        last: BoolType;
    }>>>;
    toPipeline: Port<"output", DecoupledType<StructType<{
        pixel: UIntType;
        last: BoolType;
    }>>>;
}>;
declare const windowCacheOptions: {
    pixelBits: Option_2<16 | 8>;
    coordinateBits: Option_2<number>;
    areas: Option_2<number>;
    scanners: Option_2<number>;
    cachePixels: Option_2<number>;
    tableWords: Option_2<number>;
    singlePort: Option_2<boolean>;
    fifoDepth: Option_2<number>;
};
declare function windowField(offset: number, { words, lock }: {
    words: number;
    lock?: Lock_2;
}): RegisterField<ReturnType<typeof WindowPort>>;
declare const WindowPort: (words: number) => StructType<{
    index: UIntType;
    write: ValidType<StructType<{
        data: UIntType;
        strobe: UIntType;
    }>>;
    read: BoolType;
    readData: Flipped<UIntType>;
}>;
declare function wire<T extends Type>(type: T, options?: DeclarationOptions): Target<T>;
declare function wire<T extends PortType>(type: T, options?: DeclarationOptions): TwoWayWire<T>;
declare interface Wired<T> {
    readonly [wired]: T;
}
declare const wired: unique symbol;
declare type WireShape<T> = T extends {
    fields: infer Fields;
} ? {
    readonly [Name in keyof Fields]: TwoWayWire<Fields[Name]>;
} : T extends {
    element: infer Element;
} ? readonly TwoWayWire<Element>[] : LeafSetters<T>;
declare function withAxiChecks<P extends Ports>(module: Module<P>, options?: Options<typeof checkerOptions>): Module<P>;
declare function withDomain<Result>(domain: Domain, body: () => Result): Result;
declare function withSoftReset<Result>(clear: Bool_2, body: () => Result): Result;
declare function wrapIncrement(value: UInt, count: number): UInt;
declare function wrappingCounter(count: number, { enable, clear }?: {
    enable?: Bool_2;
    clear?: Bool_2;
}): {
    value: UInt;
    last: Bool_2;
};
declare function wrapVerilog(options: Omit<ImportOptions, "ports">, out?: string): VerilogWrapper;
declare function zero<T extends Type>(type: T): Value<T>;
export {};
