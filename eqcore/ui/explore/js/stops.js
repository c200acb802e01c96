// A stop is one position of all the sliders. A null μ is each link's own.

export const STAGES = ["destination_noise", "mode_noise"]; // each is off at 0
export const AXES = ["gamma", "mu", "demand", ...STAGES];
const START = { gamma: 0, mu: null, demand: 1, destination_noise: 0, mode_noise: 0 };
const RANGES = [
  [0, 100],
  [0, 10],
  [1e-6, 1e6],
  [0, 1000],
  [0, 1000],
];

// Do people choose more than their routes?
export const isMultistage = (stop) => STAGES.some((axis) => stop[axis] > 0);

export function keyOf(stop) {
  const axes = isMultistage(stop) ? AXES : AXES.slice(0, -STAGES.length);
  return axes.map((axis) => stop[axis] ?? "own").join("_");
}

export function stopFrom(key) {
  const values = (key ?? "")
    .split("_")
    .map((word, i) => (i === 1 && word === "own" ? null : +word));
  if (values.length === AXES.length - STAGES.length) values.push(0, 0);
  const valid = RANGES.every(([low, high], i) => values[i] >= low && values[i] <= high);
  if (!valid || values.length !== AXES.length) return null;
  return Object.fromEntries(AXES.map((axis, i) => [axis, values[i]]));
}

// The values that each slider stops at, on one network.
export class Stops {
  constructor(values, ownMu, ownCurve) {
    Object.assign(this, { usual: values, values, ownMu, ownCurve });
  }

  // An address or a button can ask for any value, which then becomes a stop too.
  include(stop) {
    const rank = (axis, value) => (axis === "mu" ? (value ?? this.ownMu ?? 1e9) : value);
    this.values = Object.fromEntries(
      AXES.map((axis) => {
        const all = [...new Set([...this.usual[axis], stop[axis]])];
        return [axis, all.sort((a, b) => rank(axis, a) - rank(axis, b))];
      }),
    );
  }

  // A slider with one stop is not shown.
  moves(axis) {
    return this.usual[axis].length > 1;
  }

  // The usual setting, as far as the sliders can reach it.
  get start() {
    const fixed = AXES.filter((axis) => !this.moves(axis));
    return { ...START, ...Object.fromEntries(fixed.map((axis) => [axis, this.usual[axis][0]])) };
  }

  place(stop, axis) {
    return this.values[axis].indexOf(stop[axis]);
  }

  line(stop, axis) {
    return this.values[axis].map((value) => ({ ...stop, [axis]: value }));
  }

  plane(stop) {
    return this.line(stop, "mu").flatMap((row) => this.line(row, "gamma"));
  }

  // Where a drag can go next, the likeliest first. During one, nothing else may take the cores.
  ahead(stop, inHand, { wholePlane, stages }) {
    const steps = (other) =>
      Math.hypot(...AXES.map((axis) => this.place(other, axis) - this.place(stop, axis)));
    const nearestFirst = (stops) => stops.sort((a, b) => steps(a) - steps(b));
    if (inHand)
      return nearestFirst(inHand === "plane" ? this.plane(stop) : this.line(stop, inHand));
    const lines = [...this.line(stop, "gamma"), ...this.line(stop, "mu")];
    return [
      stages ? STAGES.flatMap((axis) => this.line(stop, axis)) : [],
      lines,
      this.line(stop, "demand"),
      wholePlane ? this.plane(stop) : [],
    ].flatMap(nearestFirst);
  }

  spell(axis, value) {
    const short = (number) => `${+number.toPrecision(4)}`;
    if (axis === "demand") return `× ${short(value)}`;
    if (STAGES.includes(axis) && !value) return "off";
    if (axis === "mu" && value === null) return this.ownMu ? short(this.ownMu) : "each link's own";
    return short(value);
  }

  describe({ gamma, mu, demand, destination_noise: delta, mode_noise: eta }) {
    const further = [demand !== 1 && `demand × ${demand}`, delta && `δ = ${delta}`, eta && `η = ${eta}`];
    return [`γ = ${gamma}`, `μ = ${this.spell("mu", mu)}`, ...further.filter(Boolean)].join(", ");
  }
}
