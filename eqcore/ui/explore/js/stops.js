// A stop is one position of the three sliders: { gamma, mu, demand }. A null μ is each link's own.

export const AXES = ["gamma", "mu", "demand"];
const START = { gamma: 0, mu: null, demand: 1 };

export const keyOf = (stop) => AXES.map((axis) => stop[axis] ?? "own").join("_");

export function stopFrom(key) {
  const values = (key ?? "")
    .split("_")
    .map((word, i) => (i === 1 && word === "own" ? null : +word));
  const [gamma, mu, demand] = values;
  const valid = values.length === 3 && gamma >= 0 && gamma <= 100 && mu >= 0 && mu <= 10;
  return valid && demand >= 1e-6 && demand <= 1e6 ? { gamma, mu, demand } : null;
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
  ahead(stop, inHand, wholePlane) {
    const steps = (other) =>
      Math.hypot(...AXES.map((axis) => this.place(other, axis) - this.place(stop, axis)));
    const nearestFirst = (stops) => stops.sort((a, b) => steps(a) - steps(b));
    if (inHand)
      return nearestFirst(inHand === "plane" ? this.plane(stop) : this.line(stop, inHand));
    const lines = [...this.line(stop, "gamma"), ...this.line(stop, "mu")];
    return [lines, this.line(stop, "demand"), wholePlane ? this.plane(stop) : []].flatMap(
      nearestFirst,
    );
  }

  spell(axis, value) {
    const short = (number) => `${+number.toPrecision(4)}`;
    if (axis === "demand") return `× ${short(value)}`;
    if (axis === "mu" && value === null) return this.ownMu ? short(this.ownMu) : "each link's own";
    return short(value);
  }

  describe({ gamma, mu, demand }) {
    return (
      `γ = ${gamma}, μ = ${this.spell("mu", mu)}` + (demand === 1 ? "" : `, demand × ${demand}`)
    );
  }
}
