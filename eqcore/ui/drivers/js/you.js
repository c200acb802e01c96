// The one driver whom the student plays: their trip, and their last change of route.

import { unpack } from "../../map/decode.js";
import { element, setText, textButton } from "../../map/dom.js";
import { ends, minutesOf, namedNodes } from "./routes.js";

const ALIKE = 0.05; // minutes: a smaller difference would be shown as 0.0

export class You {
  turn = 0; // how often the student has asked for another driver

  constructor(onChange) {
    [this.trip, this.change] = [element("b"), element("div")];
    const another = textButton("Someone else", () => {
      this.turn++;
      onChange();
    });
    const words = element("div", "", this.trip, this.change);
    this.root = element("div", "eq-you", element("i", "eq-driver eq-own"), words, another);
  }

  // Your place among the drivers in view. Those who change route soonest come first, and of them
  // those with long routes, who are easy to see.
  place(frames) {
    const places = (frame) => Object.keys(frame.changes).map(Number);
    const byLength = (frame) =>
      places(frame).sort((a, b) => frame.changes[b].length - frame.changes[a].length);
    if (frames !== this.frames) {
      this.frames = frames;
      this.order = [...new Set([...frames.slice(1), frames[0]].flatMap(byLength))];
    }
    return this.order[this.turn % this.order.length];
  }

  // `frames` are those played so far.
  set({ drivers, own, times }, frames, outline) {
    const { route } = drivers[own];
    const names = new Map(namedNodes(route, outline));
    const [from, to] = ends(route, outline).map((node) => names.get(node));
    const minutes = minutesOf(route, times).toFixed(1);
    setText(this.trip, `You drive from ${from} to ${to}, now in ${minutes} min.`);
    const [before, last] = frames.filter((frame) => own in frame.changes).slice(-2);
    const first = "You are still on the route that you chose on empty roads.";
    setText(this.change, last ? told(last, before.changes[own], route) : first);
  }
}

function told(frame, left, taken) {
  const times = frame.exact?.times ?? unpack(frame.times);
  const lost = minutesOf(taken, times) - minutesOf(left, times);
  const [day, by] = [`Day ${frame.at.toFixed(2)}:`, `${Math.abs(lost).toFixed(1)} min`];
  if (Math.abs(lost) < ALIKE) return `${day} you changed to a route that was about as quick.`;
  if (lost < 0) return `${day} you changed to a route that was ${by} quicker.`;
  return `${day} your new route seemed quicker, but was ${by} slower.`;
}
