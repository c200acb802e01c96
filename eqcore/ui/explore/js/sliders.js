// The sliders. They are the browser's own, so the keyboard, touch and screen readers work.

import { element, setText, shape } from "../../map/dom.js";
import { STAGES } from "./stops.js";

const SLIDERS = {
  gamma: {
    label: "Driver noise γ (minutes)",
    help: "How far drivers misjudge a route's time. At 0 everyone takes a quickest route.",
    ends: ["sure", "guessing"],
    sketch: twoRoutes,
  },
  mu: {
    label: "Capacity softness μ",
    help: "How gently a road slows as it fills. 0.25 is the engineers' usual curve. At 0 a full road has a queue.",
    ends: ["hard limit", "soft"],
    sketch: delayCurve,
  },
  demand: {
    label: "Demand",
    help: "Multiplies the trips of every pair.",
    ends: ["quiet", "busy"],
    sketch: traffic,
  },
  destination_noise: {
    label: "Destination noise δ (minutes)",
    help: "How little people mind the travel time when they choose where to go. Off, they go where the trip table says.",
    ends: ["off · nearby", "anywhere"],
    sketch: threePlaces,
  },
  mode_noise: {
    label: "Mode noise η (minutes)",
    help: "How little people mind the travel time when they choose whether to drive. Off, everyone drives.",
    ends: ["off · the quicker", "either"],
    sketch: twoModes,
  },
};
const MARKS = { loops: "drivers loop", "no-fit": "does not fit" };

export class Sliders {
  constructor({ onMove, onRest }) {
    this.root = element("div", "eq-sliders");
    this.parts = {};
    for (const [axis, { label, help, ends }] of Object.entries(SLIDERS)) {
      const input = Object.assign(element("input"), { type: "range", min: 0, ariaLabel: label });
      input.oninput = () => onMove({ [axis]: this.stops.values[axis][+input.value] }, axis);
      // A drag that ends where it began fires no change.
      input.onchange = input.onpointerup = input.onpointercancel = onRest;
      const [value, marks, note] = [
        element("b"),
        element("div", "eq-marks"),
        element("span", "eq-mark-note"),
      ];
      const sketch = shape("svg", {
        class: "eq-sketch",
        viewBox: "0 0 52 34",
        "aria-hidden": true,
      });
      const name = Object.assign(element("div", "eq-name", element("span", "", label), value), {
        title: help,
      });
      const words = element(
        "div",
        "eq-ends",
        element("span", "", ends[0]),
        note,
        element("span", "", ends[1]),
      );
      const track = element("div", "eq-track", input, marks, words);
      const row = element("div", "eq-slider", name, track, sketch);
      this.root.append(row);
      this.parts[axis] = { row, input, value, marks, note, sketch };
    }
  }

  // `markOf` tells what is known of a stop: "", "ready", "loops" or "no-fit".
  draw(stops, stop, markOf, stages) {
    this.stops = stops;
    for (const [axis, { row, input, value, marks, note, sketch }] of Object.entries(this.parts)) {
      row.hidden = !stops.moves(axis) || (STAGES.includes(axis) && !stages);
      const [line, place, text] = [
        stops.line(stop, axis),
        stops.place(stop, axis),
        stops.spell(axis, stop[axis]),
      ];
      if (+input.max !== line.length - 1) input.max = line.length - 1;
      if (+input.value !== place) input.value = place;
      input.ariaValueText = text;
      const known = line.map(markOf);
      if (marks.dataset.known !== String(known)) {
        marks.dataset.known = known;
        marks.replaceChildren(...known.map((mark) => element("i", mark)));
        note.replaceChildren(
          ...Object.keys(MARKS)
            .filter((mark) => known.includes(mark))
            .slice(-1)
            .flatMap((mark) => [element("i", mark), MARKS[mark]]),
        );
      }
      if (value.textContent !== text)
        sketch.replaceChildren(...SLIDERS[axis].sketch(stop[axis], stops));
      setText(value, text);
    }
  }
}

// Logit's share of the slower of two options. The slider's middle stop is their difference.
function slowerShare(noise, values) {
  return noise ? 1 / (1 + Math.exp(values[values.length >> 1] / noise)) : 0;
}

// A direct route and a slower one.
function twoRoutes(gamma, stops) {
  const share = slowerShare(gamma, stops.usual.gamma);
  const route = (d, part) => shape("path", { d, "stroke-width": 0.5 + 9 * part, class: "eq-ink" });
  const end = (cx) => shape("circle", { cx, cy: 26, r: 4, fill: "currentColor" });
  return [route("M5 26Q26 -12 47 26", share), route("M5 26H47", 1 - share), end(5), end(47)];
}

// A road's time against its flow. The dashed line is its capacity.
function delayCurve(mu, stops) {
  const softness = mu ?? stops.ownMu ?? 0.25;
  const own = mu == null ? stops.ownCurve : null;
  const points = Array.from({ length: 61 }, (_, step) => {
    const load = step / 36;
    const delay = own?.[step] ?? (softness ? 0.15 * load ** (1 / softness) : 9 * (load > 1));
    return `${2 + 29 * load},${Math.max(-9, 30 - 50 * delay)}`;
  });
  return [
    shape("path", {
      d: "M31 0V34",
      stroke: "currentColor",
      "stroke-dasharray": "2 2",
      opacity: 0.5,
    }),
    shape("polyline", { points: points.join(" "), "stroke-width": 2.2, class: "eq-ink" }),
  ];
}

function traffic(demand) {
  const cars = Math.min(12, Math.max(1, Math.round(6 * demand)));
  return Array.from({ length: cars }, (_, car) => {
    const [x, y] = [2 + 12.5 * Math.floor(car / 3), 5 + 9 * (car % 3)];
    return shape("rect", { x, y, width: 10, height: 6, rx: 2, class: "eq-fill" });
  });
}

// The shares of a near place, a further one and a far one. They are rings while nobody chooses.
function threePlaces(delta, stops) {
  const odds = 1 / (1 / slowerShare(delta, stops.usual.destination_noise) - 1);
  const weights = delta ? [1, odds, odds ** 2] : [1, 1, 1];
  const total = weights[0] + weights[1] + weights[2];
  const places = weights.map((weight, i) => {
    const r = 0.5 + 8 * Math.sqrt(weight / total);
    return shape("circle", { cx: 16 + 15 * i, cy: 17, r, class: delta ? "eq-fill" : "eq-ink" });
  });
  return [shape("circle", { cx: 3, cy: 17, r: 3, fill: "currentColor" }), ...places];
}

// Bars for the quicker mode and the slower one.
function twoModes(eta, stops) {
  const slower = slowerShare(eta, stops.usual.mode_noise);
  return [1 - slower, slower].map((share, i) =>
    shape("rect", { x: 2, y: 6 + 13 * i, width: 1 + 47 * share, height: 9, class: "eq-fill" }),
  );
}
