// A network's drawing: shapes, whose first view is a unit box around the origin, and what lies near a point.

import { decode } from "./decode.js";

export class Outline {
  constructor(data) {
    for (const name of ["id", "size", "reach", "names", "nodeIds", "labelled", "metres", "credit"])
      this[name] = data[name];
    for (const name of ["points", "nodes"]) this[name] = decode(data[name], Float32Array);
    for (const name of ["ranks", "connectors"]) this[name] = decode(data[name], Uint8Array);
    for (const name of ["starts", "tail", "head", "zones", "nameOf"]) {
      this[name] = decode(data[name], Int32Array);
    }
    this.count = this.tail.length;
    this.ground = data.ground && {
      points: decode(data.ground.points, Float32Array),
      starts: decode(data.ground.starts, Int32Array),
    };
    const streets = new Map(
      data.mainStreets.map((name) => [name, { text: this.names[name], links: [] }]),
    );
    this.nameOf.forEach((name, link) => streets.get(name)?.links.push(link));
    this.mainStreets = [...streets.values()];
    const { points, starts } = this;
    const lengths = Float32Array.from(this.tail, (_, link) => {
      const [first, last] = [2 * starts[link], 2 * starts[link + 1] - 2];
      return Math.hypot(points[last] - points[first], points[last + 1] - points[first + 1]);
    });
    this.usualLength = lengths.sort()[this.count >> 1] || 0.01;
  }

  name(link) {
    const ends = `${this.nodeIds[this.tail[link]]} → ${this.nodeIds[this.head[link]]}`;
    const name = this.names[this.nameOf[link]];
    return name ? `${name} (${ends})` : ends;
  }

  junction(node) {
    if (!this.junctions) {
      this.junctions = this.nodeIds.map(() => ({ leaving: [], entering: [] }));
      this.tail.forEach((tail, link) => this.junctions[tail].leaving.push(link));
      this.head.forEach((head, link) => this.junctions[head].entering.push(link));
    }
    return this.junctions[node];
  }

  // The link within `reach` of a point, or null. Link i is drawn `aside(i)` to its right.
  linkNear(x, y, reach, aside) {
    const { points, starts } = this;
    let [nearest, least] = [null, reach * reach];
    for (let link = 0; link < this.count; link++) {
      const offset = aside(link);
      for (let i = 2 * starts[link]; i < 2 * starts[link + 1] - 2; i += 2) {
        const dx = points[i + 2] - points[i];
        const dy = points[i + 3] - points[i + 1];
        const length = Math.sqrt(dx * dx + dy * dy) || 1e-12;
        const px = x - points[i] + (dy / length) * offset;
        const py = y - points[i + 1] - (dx / length) * offset;
        const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (length * length)));
        const apart = (px - along * dx) ** 2 + (py - along * dy) ** 2;
        if (apart < least) [nearest, least] = [link, apart];
      }
    }
    return nearest;
  }

  // The nearest of some nodes to a point, or null.
  nodeNear(x, y, among = this.nodeIds.keys()) {
    let [nearest, least] = [null, Infinity];
    for (const node of among) {
      const apart = (this.nodes[2 * node] - x) ** 2 + (this.nodes[2 * node + 1] - y) ** 2;
      if (apart < least) [nearest, least] = [node, apart];
    }
    return nearest;
  }
}
