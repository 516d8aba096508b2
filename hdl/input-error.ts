import { activeBuilder } from "./elaboration/builder.js";
import { describeLocation } from "./source/code-frame.js";
import { captureOrigin, libraryLineBehind, locate } from "./source/origin.js";

/** A bad option, argument or file, as opposed to a fault in a design. The command prints it and exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(message?: string, options?: ErrorOptions) {
    super(message && withUsersLine(message), options);
  }
}

/** A body runs long after it is written, so what the library refuses there must say which call it was. */
function withUsersLine(message: string): string {
  const location = activeBuilder() && locate(captureOrigin(withUsersLine));
  return location && libraryLineBehind(location) ? `${describeLocation(location)}: ${message}` : message;
}
