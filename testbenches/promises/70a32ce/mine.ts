import { NextLine } from "ferrite-hdl/generators";

export const Mine = NextLine({ degree: 2 });
