// Brings a folder up to date, then runs the task that an npm script names. It can use no package: it installs them.
const { spawn } = require("node:child_process");
const { join } = require("node:path");
const {
  build,
  installPackages,
  IS_CHECKOUT,
  IS_OWN_INSTALL,
  node,
  PACKAGE,
  ROOT,
} = require("./checkout.cjs");

const CLI = join(PACKAGE, "dist", "cli", "main.js");
const VITEST = join(ROOT, "node_modules", "vitest", "vitest.mjs");

/** @type {Partial<Record<string, string>>} */
const VITEST_PROJECTS = {
  test: "main",
  "test:browser": "browser",
  "test:install": "install",
  "test:parity": "parity",
};

/**
 * Runs the last step, which may go on until it is told to stop.
 * @param {string[]} parameters
 */
function handOver(parameters) {
  const child = spawn(process.execPath, parameters, { cwd: ROOT, stdio: "inherit" });
  // Ctrl+C reaches the child by itself.
  process.on("SIGINT", () => undefined);
  process.on("SIGTERM", () => child.kill("SIGTERM"));
  child.on("exit", (status) => process.exit(status ?? 1));
}

const [task, ...parameters] = process.argv.slice(2);
// npm itself runs "prepare", at the end of an install and before it packs.
if (task !== "prepare") installPackages();
const runsOnSource = task === "test:fast" && IS_CHECKOUT;
if (!runsOnSource && !IS_OWN_INSTALL) build();

const project = VITEST_PROJECTS[task];
if (runsOnSource) {
  handOver([VITEST, "run", "--project", "fast", ...parameters]);
} else if (project && !IS_CHECKOUT) {
  handOver([VITEST, "run", ...parameters]);
} else if (project) {
  const status = node([CLI, "setup"]);
  if (status !== 0) process.exit(status);
  handOver([VITEST, "run", "--project", project, ...parameters]);
} else if (task !== "build" && task !== "prepare") {
  handOver([CLI, task, ...parameters]);
}
