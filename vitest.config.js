import { join } from "node:path";
import { defineConfig } from "vitest/config";

/** `npm run test:fast` runs every test in these folders of test/, on the source. */
const FAST_FOLDERS = [
  "algorithms",
  "asynchronous",
  "attack",
  "checker",
  "clocks",
  "core",
  "figures",
  "layers",
  "rounds",
  "search",
];

/** The exceptions, which only `npm test` runs. */
const NOT_FAST = [
  // It starts threads, which load the built library.
  "test/clocks/workers.test.ts",
  // Each takes more than ten seconds.
  "test/algorithms/dolev-strong.test.ts",
  "test/layers/{crash,identical,stack}.test.ts",
  "test/search/naive.test.ts",
  "test/checker/differential-*.test.ts",
];

const source = (path) => join(import.meta.dirname, "lib", path);

const shared = {
  // Timeouts only end a hang. No test measures speed.
  testTimeout: 600_000,
  hookTimeout: 600_000,
  maxConcurrency: 2,
  // Tests import the built library, as users do. Left to Node, it also runs several times faster.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    maxWorkers: "100%",
    coverage: { include: ["lib/**/*.ts"], reporter: ["text", "html"] },
    projects: [
      {
        resolve: {
          alias: [
            { find: /^consensus-lab$/, replacement: source("index.ts") },
            { find: /^consensus-lab\/course$/, replacement: source("course/index.ts") },
            { find: "#lib", replacement: source(".") },
          ],
        },
        test: {
          ...shared,
          name: "fast",
          include: [`test/{${FAST_FOLDERS}}/**/*.test.ts`, "test/{architecture,explain}.test.ts"],
          exclude: NOT_FAST,
          // A worker loads the library once, not once for each file.
          isolate: false,
        },
      },
      {
        test: {
          ...shared,
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/browser/**", "test/install/**", "test/parity/**"],
        },
      },
      { test: { ...shared, name: "browser", include: ["test/browser/*.test.ts"], fileParallelism: false } },
      { test: { ...shared, name: "parity", include: ["test/parity/*.test.ts"] } },
      { test: { ...shared, name: "install", include: ["test/install/*.test.ts"] } },
    ],
  },
});
