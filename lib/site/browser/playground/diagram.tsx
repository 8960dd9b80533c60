import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { range } from "../../../core/collections.js";
import { format } from "../../../core/format.js";
import { truncate } from "../../../core/words.js";
import { textWidth } from "../../../figures/style.js";
import { traitorsOf, type Execution } from "../../../rounds/execution.js";
import type { Slot } from "../../../rounds/faults.js";
import { crashOf } from "./moves.js";
import type { Scenario } from "./scenario.js";
import { slotsOf, type ShownSlot } from "./slots.js";

interface Props {
  scenario: Scenario;
  execution: Execution;
  onMessage: (slot: Slot) => void;
  /** Round 0 is the start. */
  onProcess: (id: number, round: number) => void;
}

/** Something that can be clicked, or reached with the arrow keys. */
interface Target {
  key: string;
  y: number;
  className: string;
  label: string;
  shape: JSX.Element;
  act: () => void;
}

const ROW = 76;
const TOP = 30;
const NAMES = 58;
const BOX_HEIGHT = 34;
const PREFERRED_WIDTH = 860;
const LABEL_CHARACTERS = 22;
/** On a narrow screen the diagram shrinks this far, and then scrolls. */
const LEAST_SCALE = 0.72;

class Layout {
  readonly box: number;
  readonly gap: number;
  readonly width: number;
  readonly height: number;

  constructor({ system: { n, rounds }, labels }: Execution) {
    this.box = Math.max(
      70,
      ...labels.flat().map((label) => textWidth(truncate(label, LABEL_CHARACTERS), 15) + 14),
    );
    this.gap = Math.min(260, Math.max(96, (PREFERRED_WIDTH - NAMES - this.box) / rounds - this.box));
    this.width = this.x(rounds) + this.box / 2 + 6;
    this.height = TOP + n * ROW;
  }

  x(round: number): number {
    return NAMES + this.box / 2 + round * (this.box + this.gap);
  }

  y(id: number): number {
    return TOP + (id - 0.6) * ROW;
  }
}

/** The execution as a space-time diagram. It is one stop for the Tab key, and the arrow keys move within it. */
export function Diagram(props: Props): JSX.Element {
  const { scenario, execution } = props;
  const { n, rounds } = execution.system;
  const layout = new Layout(execution);
  const { width, height, box, gap } = layout;
  const states = (round: number): Target[] => range(1, n).map((id) => stateTarget(props, layout, id, round));
  const messages = (round: number): Target[] =>
    slotsOf(scenario, execution, round).map((slot) => messageTarget(props, layout, slot));
  const columns = [
    states(0),
    ...range(1, rounds).flatMap((round) => [messages(round), states(round)]),
  ].filter((column) => column.length > 0);
  const targets = columns.flat();
  const [focused, setFocused] = useState<string>();
  const current = targets.find(({ key }) => key === focused) ?? targets[0];

  function onKeyDown(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter" || event.key === " ") current.act();
    else if (event.key.startsWith("Arrow"))
      document.getElementById(neighbour(columns, current, event.key).key)?.focus();
    else return;
    event.preventDefault();
  }

  return (
    <svg
      class="diagram"
      role="group"
      aria-label="The execution. Move with the arrow keys, and act with Enter."
      viewBox={`0 0 ${width} ${height}`}
      style={{ minWidth: `${width * LEAST_SCALE}px`, maxWidth: `${width * 1.15}px` }}
      onKeyDown={onKeyDown}
    >
      <text class="heading" x={layout.x(0)} y={16}>
        start
      </text>
      {range(1, rounds).map((round) => (
        <g key={round}>
          <rect class="band" x={layout.x(round - 1) + box / 2} width={gap} height={height} rx={8} />
          <text class="heading" x={layout.x(round) - (box + gap) / 2} y={16}>
            round {round}
          </text>
        </g>
      ))}
      {range(1, n).map((id) => (
        <g key={id} transform={`translate(0 ${layout.y(id)})`}>
          <line class="life" x1={layout.x(0)} x2={layout.x(crashOf(scenario, id)?.round ?? rounds)} />
          <text class="name">p{id}</text>
          {execution.faulty.includes(id) && (
            <text class="role" y={18}>
              {isTraitor(execution, id) ? "traitor" : "faulty"}
            </text>
          )}
        </g>
      ))}
      {targets.map(({ key, className, label, shape, act }) => (
        <g
          key={key}
          id={key}
          class={className}
          role="button"
          aria-label={label}
          tabindex={key === current.key ? 0 : -1}
          onClick={act}
          onFocus={() => {
            setFocused(key);
          }}
        >
          <title>{label}</title>
          {shape}
        </g>
      ))}
    </svg>
  );
}

function neighbour(columns: Target[][], from: Target, key: string): Target {
  const across = columns.findIndex((column) => column.includes(from));
  const step = key === "ArrowDown" || key === "ArrowRight" ? 1 : -1;
  if (key === "ArrowUp" || key === "ArrowDown")
    return columns[across][columns[across].indexOf(from) + step] ?? from;
  const distance = ({ y }: Target): number => Math.abs(y - from.y);
  return (columns[across + step] ?? [from]).toSorted((a, b) => distance(a) - distance(b))[0];
}

export function isTraitor(execution: Execution, id: number): boolean {
  return traitorsOf(execution).includes(id);
}

function stateTarget(props: Props, layout: Layout, id: number, round: number): Target {
  const { look, text, caption } = appearanceOf(props, id, round);
  const y = layout.y(id);
  const { state } = props.execution.snapshots[round].processes[id - 1];
  const said =
    look === "traitor" ? "a traitor" : look === "crashed" || look === "gone" ? "crashed" : format(state, 120);
  return {
    key: `state-${id}-${round}`,
    y,
    className: `state ${look}`,
    label: `p${id} ${round === 0 ? "at the start" : `in round ${round}`}: ${said}${caption ? `, ${caption}` : ""}`,
    act: () => {
      props.onProcess(id, round);
    },
    shape: (
      <g transform={`translate(${layout.x(round)} ${y})`}>
        <rect x={-layout.box / 2} y={-BOX_HEIGHT / 2} width={layout.box} height={BOX_HEIGHT} rx={8} />
        <text>{text}</text>
        <text class="caption" y={BOX_HEIGHT / 2 + 12}>
          {caption}
        </text>
      </g>
    ),
  };
}

function appearanceOf(
  { scenario, execution }: Props,
  id: number,
  round: number,
): { look: string; text: string; caption?: string } {
  const crashedIn = crashOf(scenario, id)?.round ?? Infinity;
  if (crashedIn <= round)
    return crashedIn === round ? { look: "crashed", text: "crashed" } : { look: "gone", text: "" };
  const { input, decision, decidedIn } = execution.snapshots[round].processes[id - 1];
  const caption =
    round === 0 ? `input ${input}` : decidedIn === round ? `decides ${String(decision)}` : undefined;
  if (isTraitor(execution, id)) return { look: "traitor", text: "?", caption };
  const look = decision === undefined ? "running" : `decided value-${decision}`;
  return { look, text: truncate(execution.labels[round][id - 1], LABEL_CHARACTERS), caption };
}

function messageTarget({ execution, onMessage }: Props, layout: Layout, slot: ShownSlot): Target {
  const { round, from, to, look, description } = slot;
  const { n } = execution.system;
  // Spreading the ends over the side of the box keeps the arrowheads apart.
  const [x1, y1] = [layout.x(round - 1) + layout.box / 2, layout.y(from)];
  const [dx, dy] = [layout.gap - 2, layout.y(to) - y1 + (from - to) * Math.min(6, 14 / (n - 1))];
  const length = Math.hypot(dx, dy);
  // This far along, no two of a round's messages are at the same height, so their handles never overlap.
  const along = 1 / (n + 1);
  const handle = length * along;
  const radius = Math.min(7, ROW / (n + 1) / 2);
  const pastHandles = handle + (2 * radius + 4) * (length / dx);
  const end = look === "lost" ? length * 0.84 : length;
  return {
    key: `message-${round}-${from}-${to}`,
    y: y1 + dy * along,
    className: `message ${look}`,
    label: description,
    act: () => {
      onMessage(slot);
    },
    shape: (
      <g transform={`translate(${x1} ${y1}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`}>
        <line class="reach" x1={pastHandles} x2={end} />
        <line class="shaft" x2={end - 4} />
        <path
          class="tip"
          d={look === "lost" ? `M${end - 5} -5l10 10m0 -10l-10 10` : `M${end} 0l-9 -3.5v7z`}
        />
        <circle cx={handle} r={radius} />
      </g>
    ),
  };
}
