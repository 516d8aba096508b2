/**
 * Describes a plug-in as the command line spells it, `rpt:entries=16`, for the Verilog's header. Its `name` stays empty,
 * since a run's label comes from that.
 */
export function namedPlugIn<PlugIn extends object>(name: string, options: object, plugIn: PlugIn): PlugIn {
  const settings = Object.entries(options).map(([key, value]) => `:${key}=${value}`);
  return Object.defineProperty(plugIn, "description", { value: name + settings.join("") });
}
