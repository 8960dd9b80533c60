import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { range } from "../../../core/collections.js";
import { format } from "../../../core/format.js";
import { truncate } from "../../../core/words.js";
import { RoundLayout } from "../../../figures/space-time/round-layout.js";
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
const LABEL_CHARACTERS = 22;
/** On a narrow screen the diagram shrinks this far, and then scrolls. */
const LEAST_SCALE = 0.72;

/** Roomier than a figure, since everything in it is there to be clicked. */
function layOut({ system: { n, rounds }, labels }: Execution): RoundLayout {
  const widths = labels.flat().map((label) => textWidth(truncate(label, LABEL_CHARACTERS), 15) + 14);
  const box = { width: Math.max(70, ...widths), height: 34 };
  const sizes = { names: 58, header: 30, row: ROW, box, gap: { least: 96, most: 260 }, preferredWidth: 860 };
  return new RoundLayout(range(1, n), [1, rounds], sizes);
}

/** The execution as a space-time diagram. It is one stop for the Tab key, and the arrow keys move within it. */
export function Diagram(props: Props): JSX.Element {
  const { scenario, execution } = props;
  const { n, rounds } = execution.system;
  const layout = layOut(execution);
  const { height, gap } = layout;
  const width = layout.width + 6;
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
          <rect class="band" x={layout.strip(round).x - gap / 2} width={gap} height={height} rx={8} />
          <text class="heading" x={layout.strip(round).x} y={16}>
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

function stateTarget(props: Props, layout: RoundLayout, id: number, round: number): Target {
  const { look, text, caption } = appearanceOf(props, id, round);
  const { x, y, width, height } = layout.state(id, round);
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
      <g transform={`translate(${x} ${y})`}>
        <rect x={-width / 2} y={-height / 2} width={width} height={height} rx={8} />
        <text>{text}</text>
        <text class="caption" y={height / 2 + 12}>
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

function messageTarget({ execution, onMessage }: Props, layout: RoundLayout, slot: ShownSlot): Target {
  const { round, from, to, look, description } = slot;
  const { n } = execution.system;
  const { x: x1, x2, y2 } = layout.message(round, from, to);
  // A sender's messages all leave from one point, which the spacing of the handles relies on.
  const y1 = layout.y(from);
  const [dx, dy] = [x2 - x1, y2 - y1];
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
