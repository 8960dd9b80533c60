import { setTimeout as sleep } from "node:timers/promises";
import type { Session } from "./session.js";
import { JupyterHandlerImpl, ZmqServer, type Request, type Socket } from "./tslab.js";

/** Long enough for the requests that a client has already sent to be read from the socket. */
const ARRIVAL_MILLISECONDS = 50;

type Handler = InstanceType<typeof JupyterHandlerImpl>;

/** Jupyter counts a cursor in code points, and TypeScript in UTF-16 units. */
const toUnits = (code: string, position: number): number =>
  Array.from(code).slice(0, position).join("").length;
const toCodePoints = (code: string, position: number): number => Array.from(code.slice(0, position)).length;

/** Where the last round bracket that is still open is. */
function unclosedBracket(code: string): number | undefined {
  const open: number[] = [];
  for (const { 0: bracket, index } of code.matchAll(/[()]/g)) {
    if (bracket === "(") open.push(index);
    else open.pop();
  }
  return open.at(-1);
}

class Requests extends JupyterHandlerImpl {
  override handleKernel(): ReturnType<Handler["handleKernel"]> {
    const reply = super.handleKernel();
    return Object.assign(reply, {
      status: "ok",
      language_info: { ...reply.language_info, version: "5.0.4" },
    });
  }

  override handleComplete({
    code,
    cursor_pos,
  }: Parameters<Handler["handleComplete"]>[0]): ReturnType<Handler["handleComplete"]> {
    const reply = super.handleComplete({ code, cursor_pos: toUnits(code, cursor_pos) });
    return {
      ...reply,
      cursor_start: toCodePoints(code, reply.cursor_start),
      cursor_end: toCodePoints(code, reply.cursor_end),
    };
  }

  /** Between arguments, which is where people press Shift+Tab, it is the function that they mean. */
  override handleInspect(
    request: Parameters<Handler["handleInspect"]>[0],
  ): ReturnType<Handler["handleInspect"]> {
    const position = toUnits(request.code, request.cursor_pos);
    const reply = super.handleInspect({ ...request, cursor_pos: position });
    const bracket = unclosedBracket(request.code.slice(0, position));
    return reply.found || !bracket ? reply : super.handleInspect({ ...request, cursor_pos: bracket - 1 });
  }
}

/** tslab's server, with the parts of the Jupyter protocol that it lacks. */
export class KernelServer extends ZmqServer {
  private queue = Promise.resolve();
  private received = 0;
  private current = 0;
  /** Cells that were already waiting when one failed are not run. */
  private abortThrough = 0;

  constructor(
    private readonly session: Session,
    connectionFile: string,
  ) {
    super(new Requests(session.runner.executor, false), connectionFile);
  }

  /**
   * tslab does not await its sends, and zeromq defers every 512th, which loses all that follow it.
   * With no timeout a send is never deferred, and with no high-water mark it is never dropped.
   * Output then also leaves while a cell is still computing.
   */
  override async init(): Promise<void> {
    // Each socket is passed to this private method just before it is bound, which is when the options must be set.
    const internals = this as unknown as { bindSocket(socket: Socket, port: number): Promise<void> };
    const bind = internals.bindSocket.bind(this);
    internals.bindSocket = (socket, port) =>
      bind(Object.assign(socket, { sendTimeout: 0, sendHighWaterMark: 0, linger: 1000 }), port);
    await super.init();
  }

  /** One request at a time, so that `busy` and `idle` are true. The control socket does not wait. */
  override handleShellMessage(socket: Socket, ...frames: Buffer[]): Promise<void> {
    const handle = (): Promise<void> => super.handleShellMessage(socket, ...frames).catch(console.error);
    if (socket === this.control) return handle();
    const number = ++this.received;
    return (this.queue = this.queue.then(() => {
      this.current = number;
      return handle();
    }));
  }

  override async handleExecute(socket: Socket, request: Request): Promise<void> {
    const send = (target: unknown, type: string, content: object): void => {
      const message = request.createReply();
      message.header.msg_type = type;
      message.content = content;
      message.signAndSend(this.connInfo.key, target);
    };
    const { code, stop_on_error = true } = request.content as { code: string; stop_on_error?: boolean };
    const reply = (content: object): void => {
      send(socket, "execute_reply", { execution_count: this.session.count, ...content });
    };
    if (this.current <= this.abortThrough) {
      reply({ status: "aborted", execution_count: null });
      return;
    }
    const error = await this.session.execute(code, (type, content) => {
      send(this.iopub, type, content);
    });
    if (error && stop_on_error) {
      // This comes before the reply, so a cell that is sent in answer to the reply does run.
      await sleep(ARRIVAL_MILLISECONDS);
      this.abortThrough = this.received;
    }
    reply(error ? { status: "error", ...error } : { status: "ok", user_expressions: {}, payload: [] });
  }

  /** A timer that a cell left running would otherwise keep the process alive. */
  override close(): void {
    super.close();
    setTimeout(() => process.exit(0), ARRIVAL_MILLISECONDS).unref();
  }
}
