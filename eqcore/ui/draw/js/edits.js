// Changes to a drawing, and their history. A change makes a new drawing and leaves the old one.
// A drawing's `part` is "junctions", "roads" or "trips", and a `place` is a position in it.

const MAX_STEPS = 500;
const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const NAMES = ["", "2", "3"].flatMap((number) => LETTERS.map((letter) => letter + number));
// The first time is also an example of how to write one.
const FIRST = {
  roads: { time: "10 + f/100", capacity: "", two_way: false },
  trips: { trips: "1000" },
};

export const blank = (name) => ({ name, junctions: [], roads: [], trips: [] });

export function addJunction(drawing, { x, y }) {
  const name = NAMES.find((name) => drawing.junctions.every((other) => other.name !== name));
  return { ...drawing, junctions: [...drawing.junctions, { name, x, y }] };
}

export function join(drawing, part, start, end) {
  return { ...drawing, [part]: [...drawing[part], { start, end, ...FIRST[part] }] };
}

export function change(drawing, { part, place }, values) {
  return { ...drawing, [part]: drawing[part].with(place, { ...drawing[part][place], ...values }) };
}

// A junction takes its roads and trips with it.
export function remove(drawing, { part, place }) {
  const rest = { ...drawing, [part]: drawing[part].toSpliced(place, 1) };
  if (part !== "junctions") return rest;
  const moved = (junction) => junction - (junction > place);
  const left = (joins) =>
    joins
      .filter(({ start, end }) => start !== place && end !== place)
      .map((each) => ({ ...each, start: moved(each.start), end: moved(each.end) }));
  return { ...rest, roads: left(drawing.roads), trips: left(drawing.trips) };
}

export function shortName({ name }, longest) {
  const letters = [...name];
  return letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : name;
}

export function between({ junctions }, { start, end, two_way }) {
  return [start, end].map((place) => shortName(junctions[place], 10)).join(two_way ? " ↔ " : " → ");
}

export class History {
  constructor(drawing) {
    Object.assign(this, { drawing, past: [], future: [], gesture: null });
  }

  // Changes of one `gesture`, such as a drag or the typing of a number, are one step.
  record(drawing, gesture = null) {
    if (!gesture || gesture !== this.gesture) {
      this.past = [...this.past.slice(-MAX_STEPS), this.drawing];
    }
    Object.assign(this, { drawing, gesture, future: [] });
  }

  undo() {
    this.step(this.past, this.future);
  }

  redo() {
    this.step(this.future, this.past);
  }

  step(from, to) {
    if (!from.length) return;
    to.push(this.drawing);
    Object.assign(this, { drawing: from.pop(), gesture: null });
  }
}
