import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Fault } from "../../../rounds/faults.js";
import type { Menu, Move } from "./moves.js";

interface Props {
  menu: Menu;
  onMove: (faults: Fault[]) => void;
  onClose: () => void;
}

/** A native dialog, which closes on Escape and gives the focus back. */
export function MoveDialog({ menu, onMove, onClose }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), [menu]);
  const close = (): void => dialog.current?.close();
  const buttons = (moves: Move[]): JSX.Element[] =>
    moves.map((move, index) => (
      <button
        key={index}
        class="button"
        onClick={() => {
          close();
          onMove(move.faults);
        }}
      >
        {move.label}
      </button>
    ));
  const forgeries = menu.moves.filter(({ isForgery }) => isForgery);
  return (
    <dialog
      ref={dialog}
      aria-labelledby="menu-title"
      onClose={onClose}
      onClick={({ target }) => {
        if (target === dialog.current) close();
      }}
    >
      <div>
        <h2 id="menu-title">{menu.title}</h2>
        {menu.remark && <p>{menu.remark}</p>}
        <div class="moves">{buttons(menu.moves.filter(({ isForgery }) => !isForgery))}</div>
        {forgeries.length > 0 && (
          <fieldset class="moves forgeries">
            <legend>Forge it as</legend>
            {buttons(forgeries)}
          </fieldset>
        )}
        <button class="button cancel" onClick={close}>
          Cancel
        </button>
      </div>
    </dialog>
  );
}
