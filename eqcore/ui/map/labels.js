// The words on a map: values, node names, pins, the main streets' names and a scale bar.

import { figure } from "./decode.js";

const FEW_LINKS = 12;
const CROWDED = 40; // pixels: names would hide a shorter link, so then only zones have them
const PIXELS_A_NAME = 24_000; // of the map's area
const NAME_SPACING = 15; // pixels between two names
const NEARBY = 35; // pixels of a street that set the slope of its name

function writer(pen, theme) {
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  return (text, x, y) => {
    Object.assign(pen, { strokeStyle: theme.paper, lineWidth: 3, fillStyle: theme.text });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  };
}

export function nameStreets(pen, drawing, theme) {
  const haloed = writer(pen, theme);
  pen.font = `10px ${theme.font}`;
  drawing.streetNames ??= placeNames(pen, drawing);
  for (const { text, x, y, angle } of drawing.streetNames) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    pen.save();
    pen.transform(cos, sin, -sin, cos, x, y);
    haloed(text, 0, 0);
    pen.restore();
  }
}

export function label(pen, drawing, look, { theme, pins }, beside) {
  const { outline } = drawing;
  const haloed = writer(pen, theme);
  const badge = (node, text, fill, ink) => {
    const [x, y] = drawing.node(node);
    const half = Math.max(8, pen.measureText(text).width / 2 + (text.length > 2 ? 5 : 2));
    Object.assign(pen, { fillStyle: fill, strokeStyle: "#8793a0", lineWidth: 1 });
    pen.beginPath();
    pen.roundRect(x - half, y - 8, 2 * half, 16, 8);
    pen.fill();
    pen.stroke();
    pen.fillStyle = ink;
    pen.fillText(text, x, y + 1);
  };

  pen.font = `10px ${theme.font}`;
  if (outline.metres) scaleBar(pen, drawing, theme, haloed);
  pen.font = `600 14px ${theme.font}`;
  if (outline.count <= FEW_LINKS && look.value) {
    look.value.forEach((value, link) => {
      if (!drawing.shows(link)) return;
      const [x, y] = drawing.along(link, 0.5, beside(link));
      haloed((look.spell ?? figure)(+value.toFixed(3)), x, y);
    });
  }
  pen.font = `600 11px ${theme.font}`;
  if (outline.labelled) {
    const named = drawing.usual < CROWDED ? outline.zones : outline.nodeIds.keys();
    for (const node of named)
      badge(node, outline.nodeIds[node].slice(0, 12), theme.paper, theme.text);
  }
  for (const [node, text] of pins) badge(node, text, theme.text, theme.paper);
}

function scaleBar(pen, { outline, view }, theme, write) {
  const metresAPixel = outline.metres / view.scale;
  const power = 10 ** Math.floor(Math.log10(70 * metresAPixel));
  const metres = power * [5, 2, 1].find((step) => step * power <= 70 * metresAPixel);
  const [left, right, y] = [8, 8 + metres / metresAPixel, view.height - 5];
  pen.beginPath();
  pen.moveTo(left, y - 4);
  pen.lineTo(left, y);
  pen.lineTo(right, y);
  pen.lineTo(right, y - 4);
  Object.assign(pen, { strokeStyle: theme.text, lineWidth: 1 });
  pen.stroke();
  write(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, right + 20, y - 2);
}

// Each name lies beside a straight stretch of its street, the most important first.
function placeNames(pen, drawing) {
  const { outline, view } = drawing;
  const [placed, taken] = [[], []];
  const inView = ([x, y]) => x > 6 && y > 6 && x < view.width - 6 && y < view.height - 18;
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  for (const { text, links } of outline.mainStreets) {
    if (placed.length >= (view.width * view.height) / PIXELS_A_NAME) break;
    const spots = links
      .filter((link) => drawing.shows(link))
      .flatMap((link) => [0.1, 0.5, 0.9].map((share) => drawing.along(link, share, 0)))
      .filter(inView);
    const half = pen.measureText(text).width / 2;
    const tries = [0.5, 0.3, 0.7, 0.15, 0.85].map((at) => spots[Math.floor(at * spots.length)]);
    for (const spot of spots.length ? tries : []) {
      const line = straightLine(spots.filter((other) => apart(spot, other) < NEARBY));
      if (!line) continue;
      const [cos, sin] = [Math.cos(line.angle), Math.sin(line.angle)];
      const [x, y] = [line.x + 10 * sin, line.y - 10 * cos];
      const covered = [-1, -0.66, -0.33, 0, 0.33, 0.66, 1].map((k) => [
        x + k * half * cos,
        y + k * half * sin,
      ]);
      if (!covered.every((at) => inView(at) && taken.every((t) => apart(at, t) > NAME_SPACING)))
        continue;
      taken.push(...covered);
      placed.push({ text, x, y, angle: line.angle });
      break;
    }
  }
  return placed;
}

// The principal axis of some points, unless they are too few, too close or too scattered.
function straightLine(spots) {
  const mean = (of) => spots.reduce((sum, spot) => sum + of(spot), 0) / spots.length;
  const [x, y] = [mean((spot) => spot[0]), mean((spot) => spot[1])];
  const [xx, yy] = [mean((spot) => (spot[0] - x) ** 2), mean((spot) => (spot[1] - y) ** 2)];
  const xy = mean((spot) => (spot[0] - x) * (spot[1] - y));
  const straight = xx + yy > 100 && Math.hypot(xx - yy, 2 * xy) > 0.85 * (xx + yy);
  return straight ? { x, y, angle: Math.atan2(2 * xy, xx - yy) / 2 } : null;
}
