/** Names a plug-in as the command line spells it, `rpt:entries=16`, which is how the Verilog's header shows it. */
export function namedPlugIn<PlugIn extends object>(name: string, options: object, plugIn: PlugIn): PlugIn {
  const settings = Object.entries(options).map(([key, value]) => `:${key}=${value}`);
  return Object.defineProperty(plugIn, "name", { value: name + settings.join("") });
}
