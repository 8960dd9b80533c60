import { join } from "node:path";
import { readText } from "../../host/files.js";
import { PACKAGE_ROOT } from "../../host/package.js";

/** The package.json of this copy of consensus-lab. */
export function manifest(): Record<string, unknown> & { version: string } {
  return JSON.parse(readText(join(PACKAGE_ROOT, "package.json"))) as { version: string };
}
