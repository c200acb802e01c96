// A junction's turning flows: an arrow for each turn, in the colour of the street that it comes
// from, as wide as its flow, and with that flow written where it starts. Traffic keeps right.

import { element, shape } from "../../map/dom.js";
import { PAPER, saveButtons } from "../../map/save.js";

const HALF = 175; // of the picture's side
const LANES_END = 88; // from the middle; the numbers stand beyond
const LANE = { in: 16, out: 12 };
const LABEL_ROOM = 155; // a label's font size times its letters, at most
const MEDIAN = 3;
const WIDEST = 10;
const MARK = "#00b8a0";
const ROAD = "rgb(135,147,160)";

export function update({ data, parentElement, setTriggerValue }) {
  const junction = JSON.parse(new TextDecoder().decode(data));
  const saves = saveButtons("diagram", () => ({ title: junction.title, svg: onPaper(junction) }));
  const root = element(
    "section",
    "eq-junction",
    element("div", "eq-top", element("strong", "", junction.title), saves),
    element("div", "eq-soft", junction.legend),
    picture(junction, (id) => setTriggerValue("turn", id)),
  );
  parentElement.querySelector(".eq-junction")?.remove();
  parentElement.append(root);
}

function picture({ title, arms, arrows, chosen, colours }, onChoice) {
  const streets = arms.map((arm, number) => street(arm, number, arms, arrows));
  const inner = clearance(streets);
  const turns = arrows.map((arrow) => {
    const colour = arrow.shut ? ROAD : colours[arrow.from % colours.length];
    const drawn = turn(arrow, streets[arrow.from], streets[arrow.to], inner, colour, chosen);
    drawn.onclick = () => onChoice?.(arrow.id);
    return drawn;
  });
  return shape(
    "svg",
    { viewBox: `${-HALF} ${-HALF} ${2 * HALF} ${2 * HALF}`, role: "img", "aria-label": title },
    shape("g", { opacity: 0.13, fill: ROAD }, ...streets.map(paving), hub(streets, inner)),
    ...streets.map(streetName),
    ...turns.filter((_, i) => arrows[i].id !== chosen),
    ...turns.filter((_, i) => arrows[i].id === chosen),
  );
}

// An arm's lanes. Those that turn furthest left lie next to the median, so few arrows cross.
function street({ angle, name }, number, arms, arrows) {
  const leftward = ({ from, to }) => {
    const round = (arms[to].angle - arms[from].angle + 4 * Math.PI) % (2 * Math.PI);
    return from === to ? 2 * Math.PI : round;
  };
  const lanes = (end) =>
    arrows.filter((arrow) => arrow[end] === number).sort((a, b) => leftward(b) - leftward(a));
  const [arriving, leaving] = [lanes("from"), lanes("to")];
  const [x, y] = [Math.cos(angle), -Math.sin(angle)];
  // A crowded arm has narrower lanes, so that it stays clear of its neighbours.
  const room = Math.min(1, 4 / Math.max(arriving.length, leaving.length, arms.length - 1));
  return {
    angle,
    name,
    room,
    // `aside` is to the right of a driver who arrives.
    at: (out, aside) => [x * out + y * aside, y * out - x * aside],
    laneIn: (arrow) => MEDIAN + room * LANE.in * (arriving.indexOf(arrow) + 0.5),
    laneOut: (arrow) => -MEDIAN - room * LANE.out * (leaving.indexOf(arrow) + 0.5),
    right: 2 * MEDIAN + room * LANE.in * arriving.length,
    left: -2 * MEDIAN - room * LANE.out * leaving.length,
  };
}

// How far from the middle the lanes start to bend.
function clearance(streets) {
  const widest = Math.max(...streets.map(({ left, right }) => Math.max(-left, right)));
  return Math.min(LANES_END - 12, widest + (streets.length > 4 ? 28 : 14));
}

function paving({ at, left, right }) {
  const corners = [at(0, left), at(HALF - 2, left), at(HALF - 2, right), at(0, right)];
  return shape("polygon", { points: corners.join(" ") });
}

function hub(streets, inner) {
  const round = [...streets].sort((a, b) => a.angle - b.angle);
  const corners = round.flatMap(({ at, left, right }) => [at(inner, left), at(inner, right)]);
  return shape("polygon", { points: corners.join(" ") });
}

function streetName({ at, left, name }) {
  const [x, y] = at(LANES_END + 54, left / 2 - MEDIAN);
  return text(name, { x, y, "text-anchor": "middle", "font-weight": 700, "font-size": 13 });
}

function turn(arrow, from, to, inner, colour, chosen) {
  const [laneIn, laneOut] = [from.laneIn(arrow), to.laneOut(arrow)];
  const [start, end] = [from.at(inner, laneIn), to.at(inner, laneOut)];
  const bend = Math.max(22, 0.42 * Math.hypot(end[0] - start[0], end[1] - start[1]));
  const curve = [from.at(inner - bend, laneIn), to.at(inner - bend, laneOut), end];
  const d = `M${from.at(LANES_END, laneIn)} L${start} C${curve.join(" ")} L${to.at(LANES_END, laneOut)}`;
  const width = 1 + WIDEST * Math.min(from.room, to.room) * arrow.share;
  const line = (stroke, wide, more) => {
    return shape("path", { d, fill: "none", stroke, "stroke-width": wide, ...more });
  };
  const wing = width / 2 + 2.5;
  const head = [
    to.at(LANES_END - 0.5, laneOut - wing),
    to.at(LANES_END + 2 * wing, laneOut),
    to.at(LANES_END - 0.5, laneOut + wing),
  ];
  const quiet = arrow.share < 0.001 && !arrow.shut;
  return shape(
    "g",
    { class: "eq-turn", "data-turn": arrow.id },
    shape("title", {}, arrow.about),
    line(MARK, width + 9, { class: "eq-halo", "stroke-opacity": arrow.id === chosen ? 0.45 : 0 }),
    line(colour, width, {
      "stroke-opacity": quiet ? 0.45 : 0.88,
      "stroke-dasharray": arrow.shut ? "4 3" : "none",
    }),
    shape("polygon", { points: head.join(" "), fill: colour, opacity: quiet ? 0.45 : 1 }),
    flowLabel(arrow, from, laneIn, arrow.id === chosen),
  );
}

// Along its lane, and never upside down.
function flowLabel({ label, shut }, { at, angle, room }, lane, chosen) {
  const flipped = Math.cos(angle) < -0.01;
  const degrees = (-angle * 180) / Math.PI + (flipped ? 180 : 0);
  return text(label, {
    transform: `translate(${at(LANES_END + 4, lane)}) rotate(${degrees})`,
    "text-anchor": flipped ? "end" : "start",
    "font-size": Math.max(8, Math.min(13 * room, LABEL_ROOM / label.length)),
    "font-weight": chosen ? 700 : 400,
    "font-style": shut ? "italic" : "normal",
  });
}

function text(words, attributes) {
  const style = { fill: "currentColor", "dominant-baseline": "central" };
  return shape("text", { ...style, ...attributes }, words);
}

function onPaper(junction) {
  const [side, top] = [2 * HALF + 20, 44];
  const drawn = picture({ ...junction, chosen: null });
  for (const [name, value] of Object.entries({ x: 10, y: top, width: 2 * HALF, height: 2 * HALF }))
    drawn.setAttribute(name, value);
  const page = shape(
    "svg",
    { width: side, height: side + top, color: PAPER.text, "font-family": PAPER.font },
    shape("rect", { width: "100%", height: "100%", fill: PAPER.paper }),
    text(junction.title, { x: 8, y: 14, "font-size": 15, "font-weight": 600 }),
    text(junction.legend, { x: 8, y: 32, "font-size": 11 }),
    drawn,
  );
  return new XMLSerializer().serializeToString(page);
}
