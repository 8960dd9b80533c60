/** The part of Node with which its own REPL watches for Ctrl+C. Starts and stops are counted. */
interface Watchdog {
  startSigintWatchdog?: () => void;
  /** Whether a signal came while no script was running, since the last stop. */
  stopSigintWatchdog?: () => boolean;
}

/**
 * Node breaks into a cell that is computing by itself. This catches the interrupts that come at any other time, and
 * returns a function that says whether one has come since it was last called.
 *
 * A listener for SIGINT is not enough. Node takes it away while a script runs, and loses a signal that comes during
 * either exchange: as a cell is compiled, or as it reaches its first `await`. So Node's watchdog is kept on for good.
 */
export function watchForInterrupts(): () => boolean {
  const internals = process as { binding?(name: string): Watchdog };
  const { startSigintWatchdog: start, stopSigintWatchdog: stop } = internals.binding?.("contextify") ?? {};
  if (start && stop) {
    start();
    return () => {
      start();
      return stop();
    };
  }
  // The watchdog is not public, so a later Node may lack it.
  let pending = false;
  process.on("SIGINT", () => (pending = true));
  return () => {
    const interrupted = pending;
    pending = false;
    return interrupted;
  };
}
