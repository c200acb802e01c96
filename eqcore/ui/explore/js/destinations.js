// The picture of where one zone's trips go. ../destinations.py makes its tables.

import { byLink as mapped } from "../../map/look.js";

// The map has the given trips, and an answer has its own only where people choose.
export class Destinations {
  // `wanted` is a node's id from the address. Another origin stands in if it has no picture.
  constructor(map, wanted) {
    this.map = map;
    const named = this.origins.find((node) => map.outline.nodeIds[node] === wanted);
    this.from = named ?? map.pins[0][0];
  }

  // Those that have trips, of the class that is shown.
  get origins() {
    return this.map.origins.filter((node) => this.row(this.map.trips, node).some(Boolean));
  }

  row(table, node = this.from) {
    const [zones, place] = [this.map.outline.zones.length, this.map.origins.indexOf(node)];
    return table.subarray(place * zones, (place + 1) * zones);
  }

  // The id of the origin that lies nearest to a node.
  nearest(node) {
    const { nodes, nodeIds } = this.map.outline;
    const apart = (other) =>
      Math.hypot(nodes[2 * other] - nodes[2 * node], nodes[2 * other + 1] - nodes[2 * node + 1]);
    return nodeIds[this.origins.reduce((best, next) => (apart(next) < apart(best) ? next : best))];
  }

  get pins() {
    const { labelled, nodeIds } = this.map.outline;
    return [[this.from, labelled ? nodeIds[this.from].slice(0, 12) : "A"]];
  }

  shares(state) {
    const trips = this.row(state.trips ?? this.map.trips);
    const total = trips.reduce((sum, each) => sum + each, 0);
    return mapped(trips, (each) => each / total);
  }

  // Where people choose their mode, the colour is the car's share.
  layer(state) {
    const { destinations, carShares } = this.map.layers;
    const share = this.shares(state);
    if (state.byCar) return this.fill(carShares, share, this.row(state.byCar));
    return this.fill(destinations, share, mapped(share, (part) => 100 * part));
  }

  change(state, before) {
    const [now, then] = [this.shares(state), this.shares(before)];
    const more = mapped(now, (part, zone) => part - then[zone]);
    const points = mapped(more, (part) => 100 * part);
    return this.fill(this.map.layers.destinationChange, mapped(more, Math.abs), points);
  }

  fill(layer, share, colour) {
    const title = `${layer.title} from ${this.pins[0][1]}`;
    return { ...layer, title, desire: { from: this.from, share, colour } };
  }
}
