// The Jupyter kernel: node main.js <connection file>
import { KernelServer } from "./server.js";
import { Session } from "./session.js";

// An error deep in the engine must still reach back to the cell that called it.
Error.stackTraceLimit = 100;

const session = new Session();
const report = (error: unknown): void => {
  console.error(session.describe(error).traceback.join("\n"));
};
process.on("uncaughtException", report);
process.on("unhandledRejection", report);

// If Jupyter is killed, nobody else will stop its kernels.
const parent = process.ppid;
setInterval(() => {
  if (process.ppid !== parent) process.exit(1);
}, 2000).unref();

await new KernelServer(session, process.argv[2]).init();
