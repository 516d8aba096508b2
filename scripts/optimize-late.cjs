// Preloaded in the checks and their commands. Most of these end within seconds, and Node 20 would spend two fifths of
// that optimizing code that never runs again. Later versions have a cheaper compiler for such code, and not this flag.
if (process.versions.node.startsWith("20.")) require("node:v8").setFlagsFromString("--interrupt-budget=1000000");
