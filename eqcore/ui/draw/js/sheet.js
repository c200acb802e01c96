// The drawing as SVG, with each road's time, flow and minutes written on it.

import { exactFigure } from "../../map/decode.js";
import { element, shape } from "../../map/dom.js";
import { shortName } from "./edits.js";
import { Curve, curvesOf, RADIUS, roomOn } from "./layout.js";

const LINE = 17; // of a label
const WIDEST = 13; // of the busiest road
const FEW_ROADS = 30; // among more, labels make no effort to keep off other roads
const FEW_TRIPS = 6; // more than these show only while the tool is Trips
const LONGEST_NAME = 14; // characters that a junction shows

export const spell = (value) => exactFigure(+value.toFixed(value < 0.01 ? 5 : 4));

export class Sheet {
  constructor(size) {
    const { width, height } = size;
    const dot = shape("circle", { cx: 10, cy: 10, r: 1, class: "eq-grid" });
    const grid = { id: "eq-grid", x: 10, y: 10, width: 20, height: 20 };
    Object.assign(this, { size, parts: shape("g", {}), band: shape("path", { class: "eq-band" }) });
    this.root = shape(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, class: "eq-sheet", tabindex: 0, "aria-label": "Sheet" },
      shape("pattern", { ...grid, patternUnits: "userSpaceOnUse" }, dot),
      shape("rect", { width, height, fill: "url(#eq-grid)" }),
      this.band,
      this.parts,
    );
    this.ruler = element("canvas").getContext("2d");
  }

  // The line that follows a drag, or none.
  stretch(from, to) {
    this.band.setAttribute("d", from ? new Curve(from, to).path() : "");
  }

  // `traffic` has each road's one or two ways, if they are known. Afterwards `boxes` has, by part
  // and place, where each label lies.
  draw(drawing, { traffic, lacks, selected, tool }) {
    this.ruler.font = `600 14px ${getComputedStyle(this.root).fontFamily}`;
    const curves = curvesOf(drawing, this.size);
    const most = Math.max(1e-9, ...traffic.flatMap((ways) => ways ?? []).map(({ flow }) => flow));
    this.boxes = { junctions: [], roads: [], trips: [] };
    const is = (part, place) => (other) => other?.part === part && other.place === place;
    const group = (part, place, ...children) => {
      const made = shape("g", { "data-part": part, "data-place": place }, ...children);
      made.classList.toggle("eq-selected", is(part, place)(selected));
      made.classList.toggle("eq-lacking", lacks.some(is(part, place)));
      return made;
    };
    const junctions = drawing.junctions.map((junction, place) =>
      group("junctions", place, ...this.junction(junction, place)),
    );
    const others = curves.roads.length <= FEW_ROADS ? curves.roads : [];
    const ways = drawing.roads.map(({ two_way }, place) => {
      return two_way ? [curves.roads[place], curves.roads[place].reversed] : [curves.roads[place]];
    });
    const arrows = ways.flat().map((way) => ({ ...tip(way), width: 16, height: 16 }));
    const room = { taken: [...this.boxes.junctions, ...arrows], others };
    const [lines, labels] = [[], []];
    const add = (part, place, strokes, ...wordings) => {
      const curve = curves[part][place];
      const { box, words } = this.fit(curve, wordings, room);
      this.boxes[part][place] = box ?? { ...curve.at(0.5), width: 20, height: 20 };
      const reach = shape("path", { d: curve.path(), class: "eq-reach" });
      lines.unshift(group(part, place, reach, ...strokes));
      if (box) labels.push(group(part, place, label(box, words)));
    };
    drawing.roads.forEach((road, place) => {
      const strokes = ways[place].map((way, i) => lane(way, road.two_way, traffic[place]?.[i], most));
      add("roads", place, strokes, ...roadWords(road, traffic[place], curves.roads[place]));
    });
    drawing.trips.forEach((each, place) => {
      const few = tool === "trips" || drawing.trips.length <= FEW_TRIPS;
      if (!few && ![selected, ...lacks].some(is("trips", place))) return;
      const curve = curves.trips[place];
      const strokes = [shape("path", { d: curve.path(), class: "eq-wish" }), arrow(curve, 0, 7)];
      add("trips", place, strokes, [`${each.trips || "?"} trips`], [each.trips || "?"]);
    });
    this.parts.replaceChildren(...lines, ...labels, ...junctions);
  }

  junction({ name, x, y }, place) {
    const shown = shortName({ name }, LONGEST_NAME);
    const width = Math.max(2 * RADIUS, this.ruler.measureText(shown).width + 18);
    const box = (this.boxes.junctions[place] = { x, y, width, height: 2 * RADIUS });
    return [frame(box, RADIUS), shape("text", { x, y }, shown), shape("title", {}, name)];
  }

  // The first of the wordings for which the curve has room.
  fit(curve, wordings, room) {
    for (const words of wordings) {
      const width = 12 + Math.max(...words.map((line) => this.ruler.measureText(line).width));
      const box = roomOn(curve, { width, height: LINE * words.length + 5 }, room, this.size);
      if (!box || width > 2.5 * curve.length) continue;
      room.taken.push(box);
      return { box, words };
    }
    return {};
  }
}

// From the fullest wording to the shortest. The first line is what was typed.
function roadWords(road, ways = [], curve) {
  const time = road.time.trim() || "?";
  const typed = road.capacity.trim() ? `${time}, capacity ${road.capacity}` : time;
  const eighths = Math.round((4 * curve.at(0.5).heading) / Math.PI) + 8;
  const sign = (i) => (road.two_way ? `${"→↘↓↙←↖↑↗"[(eighths + 4 * i) % 8]} ` : "");
  const lines = (words) => ways.map((way, i) => sign(i) + words(spell(way.flow), spell(way.time)));
  const flows = lines((flow) => flow);
  return [
    [`t = ${typed}`, ...lines((flow, minutes) => `${flow} trips · ${minutes} min`)],
    [time, ...lines((flow, minutes) => `${flow} · ${minutes} min`)],
    [time, ...flows],
    [time],
  ];
}

function lane(curve, twoWay, way, most) {
  const width = 2.5 + ((WIDEST - 2.5) * (way?.flow ?? 0)) / most;
  const aside = twoWay ? width / 2 + 1.5 : 0;
  const load = way?.over ? "eq-over" : way?.flow > 1e-6 * most ? "eq-used" : "eq-unused";
  const line = shape("path", { d: curve.path(aside), "stroke-width": width, class: "eq-lane" });
  return shape("g", { class: load }, line, arrow(curve, aside, 6 + width * 0.75));
}

// Where a curve's arrow lies: short of the junction, where other roads come together.
function tip(curve, aside = 0) {
  return curve.at(Math.max(0.5, Math.min(0.87, 1 - (RADIUS + 14) / curve.length)), aside);
}

function arrow(curve, aside, size) {
  const { x, y, heading } = tip(curve, aside);
  const transform = `translate(${x} ${y}) rotate(${(heading * 180) / Math.PI}) scale(${size})`;
  return shape("path", { d: "M1.2 0L-.7 .9V-.9Z", transform, class: "eq-arrow" });
}

function frame({ x, y, width, height }, rx) {
  return shape("rect", { x: x - width / 2, y: y - height / 2, width, height, rx });
}

function label(box, words) {
  const top = box.y - (LINE * (words.length - 1)) / 2;
  const lines = words.map((line, i) => shape("text", { x: box.x, y: top + LINE * i }, line));
  return shape("g", { class: "eq-label" }, frame(box, 6), ...lines);
}
