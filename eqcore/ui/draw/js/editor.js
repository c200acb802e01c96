// The Draw page as a whole: the drawing in hand, the tool and the selection.

import { inHand } from "../../map/browser.js";
import { element, setText } from "../../map/dom.js";
import { Card } from "./card.js";
import * as edits from "./edits.js";
import { listen } from "./gestures.js";
import { apart, RADIUS } from "./layout.js";
import { Sheet } from "./sheet.js";
import { Shelf } from "./shelf.js";
import { Solver } from "./solver.js";
import { Summary } from "./summary.js";
import { Toolbar } from "./toolbar.js";

const HINTS = {
  roads: "Click to place a junction. Drag to draw a road, and type its time. Click anything to change it.",
  trips: "Drag from the junction where trips start to the one where they end, and type how many.",
  move: "Drag a junction to move it. With any tool, Shift-drag does the same.",
};

let editor;

export function update({ data, parentElement, setTriggerValue }) {
  if (!parentElement.isConnected) return;
  const news = JSON.parse(new TextDecoder().decode(data));
  editor ??= new Editor(news.sheet);
  const arriving = editor.root.parentElement !== parentElement;
  if (arriving) parentElement.append(editor.root);
  editor.waiting = news.waiting;
  editor.shelf.hear(news, setTriggerValue, arriving);
}

export function leave() {
  setTimeout(() => {
    if (!editor || editor.root.isConnected) return;
    editor.shelf.messenger.forget();
    editor.solver.follow(null);
  });
}

class Editor {
  constructor(size) {
    const redraw = () => this.draw();
    Object.assign(this, { tool: "roads", selected: null, traffic: new WeakMap() });
    this.solver = new Solver(redraw);
    this.shelf = new Shelf({ onOpen: (drawing) => this.open(drawing), onNews: redraw });
    this.sheet = new Sheet(size);
    this.card = new Card(this);
    this.toolbar = new Toolbar(this, size.text);
    this.summary = new Summary((part) => this.select(part, true));
    this.hint = element("div", "eq-hint");
    this.warning = Object.assign(element("div", "eq-warning"), { role: "alert" });
    const stage = element("div", "eq-paper", this.sheet.root, this.warning, this.card.root);
    const body = element("div", "eq-desk", element("div", "", stage, this.hint), this.summary.root);
    this.root = element("div", "eq-draw", this.toolbar.root, body);
    this.root.inert = true; // until a drawing is open
    inHand.drawing = () => (this.root.isConnected && this.history ? this.drawing : null);
    this.cancelDrag = listen(this.sheet, this);
    addEventListener("keydown", (event) => this.root.isConnected && this.press(event));
  }

  get drawing() {
    return this.history.drawing;
  }

  open(drawing) {
    Object.assign(this, { history: new edits.History(drawing), tool: "roads" });
    this.root.inert = false;
    this.select(null);
  }

  record(drawing, gesture) {
    this.history.record(drawing, gesture);
    this.shelf.keep(drawing);
    this.draw();
  }

  step(way) {
    const before = this.drawing;
    this.cancelDrag();
    this.history[way]();
    if (this.drawing !== before) this.shelf.keep(this.drawing);
    this.select(null);
  }

  use(tool) {
    this.tool = tool;
    this.select(null);
  }

  select(selected, typing = false) {
    if (this.card.root.contains(document.activeElement)) this.sheet.root.focus();
    this.selected = selected;
    this.card.open(selected);
    this.draw();
    if (typing) this.card.focus();
  }

  place(spot) {
    const drawing = edits.addJunction(this.drawing, spot);
    if (this.fits(drawing)) this.record(drawing);
  }

  move(place, { x, y }, gesture) {
    const from = this.drawing.junctions[place];
    if (from.x === x && from.y === y) return;
    this.record(edits.change(this.drawing, { part: "junctions", place }, { x, y }), gesture);
  }

  // A road's end that lies on no junction makes one.
  join(from, to, typing) {
    let { drawing } = this;
    const part = this.tool;
    const isNew = (spot) => spot.junction === undefined;
    const slip = isNew(from) && isNew(to) ? apart(from, to) < 2 * RADIUS : from.junction === to.junction;
    if (slip) return;
    if (part === "trips" && [from, to].some(isNew)) {
      return this.shelf.say("Trips go from one junction to another. To draw a road, choose Roads.");
    }
    const [start, end] = [from, to].map((spot) => {
      return spot.junction ?? (drawing = edits.addJunction(drawing, spot)).junctions.length - 1;
    });
    const known = drawing.trips.findIndex((each) => each.start === start && each.end === end);
    if (part === "trips" && known >= 0) return this.select({ part, place: known }, typing);
    const selected = { part, place: drawing[part].length };
    drawing = edits.join(drawing, part, start, end);
    if (!this.fits(drawing)) return;
    this.record(drawing, selected); // what is typed next belongs to the same step
    this.select(selected, typing);
  }

  fits(drawing) {
    const { size } = this.sheet;
    const full = ["junctions", "roads", "trips"].find((part) => drawing[part].length > size[part]);
    const things = full === "trips" ? "pairs of junctions with trips" : full;
    if (full) this.shelf.say(`A drawing takes ${size[full]} ${things}. Use a table for more.`);
    return !full;
  }

  change(values, gesture) {
    this.record(edits.change(this.drawing, this.selected, values), gesture);
  }

  remove() {
    const drawing = edits.remove(this.drawing, this.selected);
    this.select(null);
    this.record(drawing);
  }

  press(event) {
    const { key, target } = event;
    if (!this.history || (target !== document.body && !this.root.contains(target))) return;
    const command = (event.ctrlKey || event.metaKey) && !event.altKey && key.toLowerCase();
    const typing = target.matches("input:not([type=checkbox]), select");
    if (command === "z" || command === "y") {
      event.preventDefault();
      this.step(command === "y" || event.shiftKey ? "redo" : "undo");
    } else if (key === "Escape") {
      this.cancelDrag();
      this.select(null);
    } else if (this.selected && !typing && !command) {
      if (key === "Delete" || key === "Backspace") this.remove();
      else if (/^\S$/u.test(key)) this.card.focus(); // the key then lands in the field
    }
  }

  draw() {
    setText(this.warning, this.shelf.warning);
    this.warning.classList.toggle("eq-calm", this.shelf.warning === this.shelf.remark);
    if (!this.history || !this.root.isConnected) return;
    const { drawing, selected, tool, solver } = this;
    solver.follow(drawing);
    const answer = solver.of(drawing);
    // Until the answer comes, roads that were not touched keep their last figures, which fade.
    if (answer) {
      this.traffic = new WeakMap(answer.roads?.map((ways, place) => [drawing.roads[place], ways]));
      this.summary.draw(drawing, answer, solver.of(this.history.past.at(-1)));
    }
    const traffic = drawing.roads.map((road) => this.traffic.get(road));
    const lacks = answer?.lacks ?? [];
    this.sheet.draw(drawing, { traffic, lacks, selected, tool });
    if (selected) this.card.draw(drawing, selected, lacks, this.sheet);
    this.toolbar.draw(this, Boolean(answer) && !lacks.length);
    this.summary.root.inert = !answer;
    this.summary.root.dataset.waiting = answer ? "" : solver.trouble || this.waiting;
    setText(this.hint, HINTS[tool]);
    Object.assign(this.root.dataset, { tool, solving: !answer, empty: !drawing.junctions.length });
  }
}
