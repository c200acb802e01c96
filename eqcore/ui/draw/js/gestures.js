// From the pointer on the sheet to what the visitor meant.

import { apart, RADIUS } from "./layout.js";

const DRAG_FROM = 8; // a shorter move is a click
const GRID = 20;
const REACH = 2 * RADIUS; // a junction this near is the one that was meant

// A `spot` is a place (x, y) on the grid, with the `junction` that lies there, if any.
export function listen(sheet, editor) {
  const { root, size } = sheet;
  let press = null;
  const pointOf = ({ clientX, clientY }) =>
    new DOMPoint(clientX, clientY).matrixTransform(root.getScreenCTM().inverse());
  const partOf = (target) => {
    const { part, place } = target?.closest("[data-part]")?.dataset ?? {};
    return part && { part, place: +place };
  };
  const spotOf = (event, ignored) => {
    const { junctions } = editor.drawing;
    const point = pointOf(event);
    const snapped = (at, room) => Math.max(GRID, Math.min(room - GRID, GRID * Math.round(at / GRID)));
    const free = { x: snapped(point.x, size.width), y: snapped(point.y, size.height) };
    const under = partOf(document.elementFromPoint(event.clientX, event.clientY));
    const [nearest] = [...junctions.keys()]
      .filter((place) => place !== ignored && apart(junctions[place], free) < REACH)
      .sort((a, b) => apart(junctions[a], point) - apart(junctions[b], point));
    const junction = under?.part === "junctions" && under.place !== ignored ? under.place : nearest;
    return junction === undefined ? free : { ...junctions[junction], junction };
  };

  root.onpointerdown = (event) => {
    if (event.button || !event.isPrimary) return;
    root.setPointerCapture(event.pointerId);
    const moves = editor.tool === "move" || event.shiftKey;
    const onLabel = Boolean(event.target.closest(".eq-label"));
    const [point, from, hit] = [pointOf(event), spotOf(event), partOf(event.target)];
    press = { point, from, hit, onLabel, moves };
  };
  root.onpointermove = (event) => {
    if (!press || !event.isPrimary) return;
    if (!press.dragged) {
      if (apart(press.point, pointOf(event)) < DRAG_FROM) return;
      press.dragged = true;
      editor.select(null);
    }
    const { from, moves } = press;
    if (!moves) return sheet.stretch(from, spotOf(event));
    const to = spotOf(event, from.junction);
    if (from.junction !== undefined && to.junction === undefined) {
      editor.move(from.junction, to, press);
    }
  };
  root.onpointerup = (event) => {
    if (!press || !event.isPrimary) return;
    const { from, hit, onLabel, moves, dragged } = press;
    const typing = event.pointerType === "mouse"; // a finger would raise the keyboard each time
    cancel();
    if (dragged) moves || editor.join(from, spotOf(event), typing);
    else if (hit) editor.select(hit, onLabel && typing);
    else if (from.junction !== undefined) editor.select({ part: "junctions", place: from.junction });
    else if (editor.selected || editor.tool !== "roads") editor.select(null);
    else editor.place(from);
  };
  const cancel = (root.onpointercancel = () => {
    press = null;
    sheet.stretch(null);
  });
  return cancel;
}
