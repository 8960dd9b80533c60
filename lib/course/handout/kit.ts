import { join } from "node:path";
import { readBytes, readText } from "../../host/files.js";
import { builtFile, KIT, PACKAGE_ROOT } from "../../host/package.js";
import { filesAt, jsonFile, type Files } from "./files.js";
import { manifest } from "./manifest.js";

export type Audience = "instructor" | "student";

/** The package without its course, which holds the solutions. `sourceOf` reads `lib`. */
const LIBRARY = ["dist", "dist/.built-from", "lib", "scripts", "templates", "requirements.txt", "LICENSE"];

const TASKS: Record<Audience, string[]> = {
  instructor: ["start", "setup", "doctor", "test", "notebooks"],
  student: ["start", "setup", "doctor", "test", "update"],
};

/** What makes a folder run by itself: the library in `kit`, and npm scripts that install what it needs. */
export function kitFiles(audience: Audience): Files {
  // npm would run the scripts of a linked package, and install its development tools.
  const { scripts: _, devDependencies: _tools, files: _files, prettier: _layout, ...kit } = manifest();
  const folder = { name: "consensus-lab-course", dependencies: { "consensus-lab": `file:${KIT}` } };
  const scripts = Object.fromEntries(
    TASKS[audience].map((task) => [task, `node ${KIT}/scripts/launch.cjs ${task}`]),
  );
  const template = (name: string): Buffer => readBytes(join(PACKAGE_ROOT, "templates", name));
  return new Map([
    ...[...filesAt(PACKAGE_ROOT, LIBRARY)].map(([path, bytes]) => [`${KIT}/${path}`, bytes] as const),
    [`${KIT}/package.json`, jsonFile(kit)],
    ["README.md", template(`${audience}.md`)],
    [".gitignore", template("gitignore")],
    [".gitattributes", template("gitattributes")],
    ["vitest.config.js", template("vitest.js")],
    ["package-lock.json", jsonFile(lockFor(folder, kit))],
    [
      "package.json",
      jsonFile({ ...folder, private: true, type: "module", scripts, allowScripts: kit.allowScripts }),
    ],
  ]);
}

/** The versions that the library was built with, so that a whole class runs the same code. */
function lockFor(
  folder: { name: string },
  { name, version, dependencies, bin }: Record<string, unknown>,
): object {
  const lock = JSON.parse(readText(builtFile("lock.json"))) as {
    packages: Record<string, { dev?: boolean; devOptional?: boolean }>;
  };
  // A tool that is also an optional peer of a dependency, as coverage is of vitest, is marked `devOptional`.
  const needed = Object.entries(lock.packages).filter(([, { dev, devOptional }]) => !dev && !devOptional);
  const packages = {
    ...Object.fromEntries(needed),
    "": folder,
    [KIT]: { name, version, dependencies, bin },
    "node_modules/consensus-lab": { resolved: KIT, link: true },
  };
  return { ...lock, name: folder.name, version: undefined, packages };
}
