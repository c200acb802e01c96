// Where things lie on the sheet: the curves of roads and trips, and room for their labels.

export const RADIUS = 17; // of a junction

const SHARES = [0.5, 0.44, 0.4, 0.6, 0.3, 0.7, 0.35, 0.65]; // of a curve's length: where its label may lie
const MARKS = 24;

export const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

// It bends to the left by `bow` times its length.
export class Curve {
  constructor(from, to, bow = 0) {
    const x = (from.x + to.x) / 2 + 2 * bow * (to.y - from.y);
    const y = (from.y + to.y) / 2 - 2 * bow * (to.x - from.x);
    Object.assign(this, { from, to, bow, control: { x, y }, length: apart(from, to) || 1 });
  }

  get reversed() {
    return new Curve(this.to, this.from, -this.bow);
  }

  // The point and the heading at a share of the way, `aside` to the driver's right.
  at(share, aside = 0) {
    const { from, control, to } = this;
    const mix = (a, b) => ({ x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });
    const [early, late] = [mix(from, control), mix(control, to)];
    const [{ x, y }, heading] = [mix(early, late), Math.atan2(late.y - early.y, late.x - early.x)];
    return { x: x - aside * Math.sin(heading), y: y + aside * Math.cos(heading), heading };
  }

  // Small boxes all along it.
  get marks() {
    const mark = (_, i) => ({ ...this.at(i / MARKS), width: 12, height: 12 });
    return (this.marked ??= Array.from({ length: MARKS }, mark));
  }

  path(aside = 0) {
    const [from, middle, to] = [0, 0.5, 1].map((share) => this.at(share, aside));
    const [x, y] = ["x", "y"].map((axis) => 2 * middle[axis] - (from[axis] + to[axis]) / 2);
    return `M${from.x} ${from.y}Q${x} ${y} ${to.x} ${to.y}`;
  }
}

// Roads between the same junctions bend apart as in eqcore/builders/drawing.py. Trips keep outside.
export function curvesOf({ junctions, roads, trips }, { bow, width, height }) {
  const pair = ({ start, end }) => String([Math.min(start, end), Math.max(start, end)]);
  const alike = (each) => roads.filter((road) => pair(road) === pair(each));
  const curve = ({ start, end }, by) => new Curve(junctions[start], junctions[end], by);
  const onSheet = ({ x, y }) => x > 20 && y > 20 && x < width - 20 && y < height - 20;
  return {
    roads: roads.map((road) => {
      const twins = alike(road);
      const side = Math.sign(road.end - road.start);
      return curve(road, side * bow * ((twins.length - 1) / 2 - twins.indexOf(road)));
    }),
    trips: trips.map((each) => {
      const count = alike(each).length;
      const by = count ? (bow * (count - 1)) / 2 + 0.18 : 0.1;
      return [by, -by].map((by) => curve(each, by)).find((c) => onSheet(c.at(0.5))) ?? curve(each, 0);
    }),
  };
}

// Boxes have a middle (x, y), a width and a height.
function overlap(a, b) {
  const across = (a.width + b.width) / 2 - Math.abs(a.x - b.x);
  const down = (a.height + b.height) / 2 - Math.abs(a.y - b.y);
  return across > 0 && down > 0;
}

function kept(box, { width, height }) {
  const within = (at, size, room) => Math.max(size / 2, Math.min(room - size / 2, at));
  return { ...box, x: within(box.x, box.width, width), y: within(box.y, box.height, height) };
}

// A free box of this size on the curve, if there is one. It keeps off the `others` if it can.
export function roomOn(curve, size, { taken, others }, sheet) {
  const boxes = SHARES.map((share) => kept({ ...curve.at(share), ...size }, sheet));
  const free = boxes.filter((box) => !taken.some((other) => overlap(box, other)));
  const crosses = (box) => (other) => other !== curve && other.marks.some((at) => overlap(box, at));
  return free.find((box) => !others.some(crosses(box))) ?? free[0];
}

// A box of this size beside `anchor`, over as few junctions as can be: the next drag starts on one.
export function roomBeside(anchor, size, junctions, sheet) {
  const [across, down] = [(anchor.width + size.width) / 2, (anchor.height + size.height) / 2];
  const boxes = [0, 0.5, -0.5, 1, -1].flatMap((slide) =>
    [1, -1].flatMap((side) => [
      { x: anchor.x + slide * across, y: anchor.y + side * (down + 5) },
      { x: anchor.x + side * (across + 5), y: anchor.y + slide * down },
    ]),
  );
  const covers = (box) => [anchor, ...junctions].filter((other) => overlap(box, other)).length;
  return boxes
    .map((box) => kept({ ...box, ...size }, sheet))
    .reduce((best, box) => (covers(box) < covers(best) ? box : best));
}
