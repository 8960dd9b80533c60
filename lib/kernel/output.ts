import { randomUUID } from "node:crypto";

export type Publish = (type: string, content: object) => void;

type Stream = "stdout" | "stderr";

/** A cell's first writes go at once, so that a line printed before a long computation is seen. */
const UNMERGED_WRITES = 20;
const MERGE_MILLISECONDS = 100;

/** A loop that prints for ever would otherwise freeze the browser, and the stop button with it. */
const MOST_LINES = 30_000;
const MOST_CHARACTERS = 3_000_000;
/** Each change of stream starts a new output, which costs far more than a line. Past this, errors only lose their colour. */
const MOST_CHANGES_OF_STREAM = 200;
const CUT_SHORT =
  "\nThis cell has printed too much, and the rest is not shown. If it does not end, press ■.\n";

/** What one cell sends to the notebook, in order. Quick writes are merged, since a browser chokes on a message a line. */
export class CellOutput {
  private pending?: { name: string; text: string; since: number };
  private timer?: NodeJS.Timeout;
  private writes = 0;
  private characters = 0;
  private lines = 0;
  private stream?: Stream;
  private changesOfStream = 0;
  private progressId?: string;

  constructor(private readonly publish: Publish) {}

  write(stream: Stream, text: string): void {
    if (this.isOverLimit()) return;
    if (stream !== this.stream) this.changesOfStream++;
    this.stream = stream;
    const name = this.changesOfStream > MOST_CHANGES_OF_STREAM ? "stdout" : stream;
    if (this.pending?.name !== name) this.flush();
    const pending = (this.pending ??= { name, text: "", since: performance.now() });
    pending.text += text.slice(0, MOST_CHARACTERS - this.characters);
    this.characters += text.length;
    this.lines += text.split("\n").length - 1;
    if (this.isOverLimit()) {
      this.send("stream", { name: "stderr", text: CUT_SHORT });
      return;
    }
    // A timer cannot fire while a cell computes, so the clock is also read here.
    const overdue = performance.now() - pending.since > MERGE_MILLISECONDS;
    if (overdue || ++this.writes <= UNMERGED_WRITES) this.flush();
    else this.timer ??= setTimeout(this.flush, MERGE_MILLISECONDS);
  }

  send(type: string, content: object): void {
    this.flush();
    this.publish(type, content);
  }

  /** One line that is replaced by the next. */
  showProgress(text: string): void {
    const type = this.progressId === undefined ? "display_data" : "update_display_data";
    this.progressId ??= randomUUID();
    this.send(type, {
      data: { "text/plain": text },
      metadata: {},
      transient: { display_id: this.progressId },
    });
  }

  /** Jupyter cannot remove one output, so the line is replaced by one with no content. */
  clearProgress(): void {
    if (this.progressId === undefined) return;
    this.send("update_display_data", { data: {}, metadata: {}, transient: { display_id: this.progressId } });
    this.progressId = undefined;
  }

  readonly flush = (): void => {
    const { pending } = this;
    clearTimeout(this.timer);
    this.timer = this.pending = undefined;
    if (pending) this.publish("stream", { name: pending.name, text: pending.text });
  };

  private isOverLimit(): boolean {
    return this.characters > MOST_CHARACTERS || this.lines > MOST_LINES;
  }
}

/** Sends everything that the process writes, later callbacks included, to the newest cell's output. */
export function captureStreams(current: () => CellOutput | undefined): void {
  for (const name of ["stdout", "stderr"] as const) {
    // Node makes a pipe non-blocking. Jupyter shares this one, and would then lose the end of a long write.
    (process[name] as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);
    const decoder = new TextDecoder();
    const writeToTerminal = process[name].write.bind(process[name]);
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const text = typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true });
      const output = current();
      if (output) output.write(name, text);
      else writeToTerminal(text);
      const done = rest.at(-1);
      if (typeof done === "function") queueMicrotask(done as () => void);
      return true;
    };
  }
}
