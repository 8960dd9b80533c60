/** What an asynchronous process knows besides its own state. There is no round and no clock. */
export interface AsyncContext {
  /** This process, from 1 to n. */
  id: number;
  /** The number of processes. */
  n: number;
  /** The most that may be faulty. */
  f: number;
}

/** An atomic object. Each operation maps its value and the arguments to its new value and a response. */
export interface SharedObject<Value = unknown> {
  /** Such as "register". */
  type: string;
  initial: Value;
  operations: Record<string, SharedOperation<Value>>;
}

/** One atomic operation of a shared object. It may change the value in place, but must return it. */
export type SharedOperation<Value> = {
  // Declared as a method, so that an object of any value can stand in a record of objects.
  apply(value: Value, ...parameters: unknown[]): { value: Value; response?: unknown };
}["apply"];

/** An object's name, an operation and its arguments, such as `["R1", "write", 0]`. */
export type Invocation = readonly [object: string, operation: string, ...parameters: unknown[]];

/**
 * A protocol for asynchronous shared memory. A step is one operation on one object. A process halts when it decides.
 *
 * States are plain data. Each function must give the same result for the same arguments.
 */
export interface SharedMemoryProtocol<State = unknown> {
  name: string;
  /** The shared objects, by name. */
  objects(system: { n: number; f: number }): Record<string, SharedObject>;
  /** The state of a process with this input. */
  start(input: number, context: AsyncContext): State;
  /** The operation that an undecided process is about to perform. */
  next(state: State, context: AsyncContext): Invocation;
  /** Its state once that operation has given this response. */
  update(state: State, response: unknown, context: AsyncContext): State;
  /** The decision, or undefined for "not yet". Asked at the start and after every step. */
  decide(state: State, context: AsyncContext): number | undefined;
  /** A short label for a state in figures. By default the state itself is shown. */
  describe?(state: State): string;
}

/** The start of an operation, such as `{ invoke: ["write", 1] }`, or the end of the process's latest one. */
export type OperationEvent =
  { invoke: readonly [operation: string, ...parameters: unknown[]] } | { respond: unknown };

/** What a process does in one step of message passing. All of it happens at once. */
export interface Reaction<State, Message> {
  state: State;
  /** Messages for every process, the sender included. */
  broadcast?: readonly Message[];
  /** Messages for one process each. */
  send?: readonly { to: number; message: Message }[];
  /** The operations that begin or end in this step, in order, for `linearizable`. */
  history?: readonly OperationEvent[];
}

/**
 * A protocol for asynchronous message passing. Messages may overtake each other. A process goes on after it decides.
 *
 * States and messages are plain data. Each function must give the same result for the same arguments.
 */
export interface MessagePassingProtocol<State = unknown, Message = unknown> {
  name: string;
  /** A process's first step. It receives nothing before this, and may crash before it. */
  start(input: number, context: AsyncContext): Reaction<State, Message>;
  /** A step in which one message arrives. */
  receive(state: State, message: Message, from: number, context: AsyncContext): Reaction<State, Message>;
  /** A later step in which nothing arrives, which may come at any moment. By default it does nothing. */
  timeout?(state: State, context: AsyncContext): Reaction<State, Message>;
  /** Timers by name. Any of them may fire at any moment. One that is not set returns just `{ state }`. */
  timers?: Record<string, Timer<State, Message>>;
  /** A restart. It returns what the process had on disk. By default the whole state survives. */
  recover?(state: State, context: AsyncContext): Reaction<State, Message>;
  /** A step in which the failure detector says that another process has crashed. It may say so again and again. */
  suspect?(state: State, suspected: number, context: AsyncContext): Reaction<State, Message>;
  /** A step in which the failure detector names a leader. It may do so again and again. */
  trust?(state: State, leader: number, context: AsyncContext): Reaction<State, Message>;
  /** The decision, or undefined for "not yet". Asked after every step. The first decision is final. */
  decide(state: State, context: AsyncContext): number | undefined;
  /** A short label for a state in figures. By default the state itself is shown. */
  describe?(state: State): string;
}

type Timer<State, Message> = {
  // Declared as a method, so that a protocol with any state is a protocol with an unknown one.
  fire(state: State, context: AsyncContext): Reaction<State, Message>;
}["fire"];

/** A protocol for either asynchronous model. One that has `objects` is for shared memory. */
export type AsyncProtocol<State = unknown, Message = unknown> =
  SharedMemoryProtocol<State> | MessagePassingProtocol<State, Message>;
