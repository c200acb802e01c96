// Links, with any pen that has a canvas's methods. Those of one colour and width share a path.

import { paintDesire } from "./desire.js";
import { Drawing } from "./drawing.js";
import { label, nameStreets } from "./labels.js";

const SHADES = 24;
const THINNEST = 0.75;
const WIDTH_STEP = 0.25;
const GAP = 0.4; // between the two directions of a street
const MARK = "#00b8a0";
const grey = (opacity) => `rgba(135,147,160,${opacity})`;

// What does not change with the traffic: the ground, and every link as if it were empty.
// Most streets of a city never look any different, so a map keeps this as a picture.
export function paintBase(pen, drawing, look, theme) {
  const { outline, view } = drawing;
  if (outline.ground) {
    const ground = new Drawing(outline.ground, view);
    stroke(pen, ground, outline.ground.starts.keys(), () => 0, grey(0.3), 0.6);
  }
  const links = [...outline.tail.keys()];
  const aside = (link) => asideOf(drawing, link, THINNEST);
  const roads = links.filter((link) => !outline.connectors[link]);
  const connectors = links.filter((link) => outline.connectors[link]);
  stroke(pen, drawing, connectors, aside, grey(0.18), THINNEST);
  stroke(pen, drawing, roads, aside, baseColour(look, theme), THINNEST);
}

export function baseColour(look, theme) {
  if (look.under) return grey(0.3);
  return look.depth ? ramp(look.colours[+theme.dark])[Math.round(look.calm * SHADES)] : grey(0.7);
}

// `look` has, by link, `depth` (0 to 1 along the colours), `width` (1 is full) and `value`.
// Returns how far to its right each link was drawn, in pixels.
export function paint(pen, drawing, look, extras) {
  const { outline, full } = drawing;
  const { theme } = extras;
  const shades = ramp(look.colours[+theme.dark]);
  if (look.under) {
    strokeAll(pen, drawing, { width: look.under, calm: 0 }, [grey(0.22)]);
    nameStreets(pen, drawing, theme); // under the few links that matter here
  }
  const { aside, widths } = strokeAll(pen, drawing, look, shades);
  if (!look.under) nameStreets(pen, drawing, theme);
  const ring = (link, colour, rim) => {
    const again = (ink, width) => stroke(pen, drawing, [link], () => aside[link], ink, width);
    pen.lineCap = "round";
    again(colour, widths[link] + rim);
    pen.lineCap = "butt";
    again(theme.paper, widths[link] + 2);
    again(shades[Math.round((look.depth?.[link] ?? 0) * SHADES)], widths[link]);
  };
  for (const link of extras.marks) ring(link, MARK, 9);
  if (extras.hovered !== null) ring(extras.hovered, theme.text, 5);
  Object.assign(pen, { fillStyle: theme.text, strokeStyle: theme.paper, lineWidth: 1 });
  if (drawing.usual > 45) arrows(pen, drawing, aside, widths);
  for (const link of look.dotted ?? []) {
    if (!drawing.shows(link) || outline.connectors[link]) continue;
    const [x, y] = drawing.along(link, 0.75, aside[link]);
    pen.beginPath();
    pen.arc(x, y, Math.max(2.5, full * 0.42), 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
  if (look.desire) paintDesire(pen, drawing, look.desire, shades, theme);
  label(pen, drawing, look, extras, (link) => aside[link] + widths[link] / 2 + 18);
  return aside;
}

function strokeAll(pen, drawing, look, shades) {
  const { outline, full } = drawing;
  const aside = new Float32Array(outline.count);
  const widths = new Float32Array(outline.count);
  const calm = Math.round(look.calm * SHADES);
  const groups = new Map();
  for (let link = 0; link < outline.count; link++) {
    const wanted =
      outline.connectors[link] || !look.width ? 0 : Math.min(1.3, look.width[link]) * full;
    const steps = Math.round(Math.max(THINNEST, wanted) / WIDTH_STEP);
    const shade = look.depth ? Math.round(look.depth[link] * SHADES) : calm;
    widths[link] = steps * WIDTH_STEP;
    aside[link] = asideOf(drawing, link, widths[link]);
    const likeBase = widths[link] === THINNEST && (!wanted || Math.abs(shade - calm) <= 1);
    if (likeBase || !drawing.shows(link)) continue;
    // Wide links are drawn last, and deep colours over pale ones.
    const group = steps * 64 + shade;
    if (groups.has(group)) groups.get(group).push(link);
    else groups.set(group, [link]);
  }
  for (const group of [...groups.keys()].sort((a, b) => a - b)) {
    const width = (group >> 6) * WIDTH_STEP;
    stroke(pen, drawing, groups.get(group), (link) => aside[link], shades[group % 64], width);
  }
  return { aside, widths };
}

function asideOf({ outline, full }, link, width) {
  return width / 2 + GAP + outline.ranks[link] * (1.3 * full + 12);
}

function stroke(pen, drawing, links, aside, colour, width) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "bevel" });
  pen.beginPath();
  for (const link of links) drawing.trace(pen, link, aside(link));
  pen.stroke();
}

function ramp(stops) {
  const channels = stops.map((hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)));
  return Array.from({ length: SHADES + 1 }, (_, shade) => {
    const at = (shade / SHADES) * (stops.length - 1);
    const low = Math.min(Math.floor(at), stops.length - 2);
    const mixed = channels[low].map((c, i) => c + (channels[low + 1][i] - c) * (at - low));
    return `rgb(${mixed.map(Math.round)})`;
  });
}

function arrows(pen, drawing, aside, widths) {
  pen.beginPath();
  for (let link = 0; link < drawing.outline.count; link++) {
    if (drawing.outline.connectors[link] || !drawing.shows(link)) continue;
    const [x, y, heading] = drawing.along(link, 0.5, aside[link]);
    const size = Math.max(3, widths[link] * 0.4);
    const corner = (turn) => [
      x + size * Math.cos(heading + turn),
      y + size * Math.sin(heading + turn),
    ];
    pen.moveTo(...corner(0));
    for (const turn of [2.4, -2.4, 0]) pen.lineTo(...corner(turn));
  }
  pen.stroke();
  pen.fill();
}
