// What the two maps show of an answer: all trips, one, or where they go; now, the change, or before beside now.

import { byLink } from "../../map/look.js";
import { Destinations } from "./destinations.js";

const LEAST_PERCENT = 0.3; // logit leaves a trace on every link

// An answer, a state or the map, with the entries of the class in place `which` for those of all.
export function narrowed(whole, which) {
  const own = whole.classes?.[which];
  return own ? { ...whole, ...own, layers: { ...whole.layers, ...own.layers } } : whole;
}

// `now` and `before` are { state, name }. Either state may be null, where there is no equilibrium.
export function picturesOf(wholeMap, { show, which = -1, from, compare, overloads }, now, before) {
  const map = narrowed(wholeMap, which);
  const { layers } = map;
  const where = show === "where" && new Destinations(map, from);
  const pins = where ? where.pins : show === "trip" ? map.pins : [];
  const own = (state, name) => narrowed(state, which)[name];
  const traffic = ({ state, demand }) => {
    if (!state || where) return null;
    const crowd = demand * (show === "trip" ? 0.25 : Math.min(1, map.widest / state.widest));
    return { ...state, flows: own(state, show === "trip" ? "trip" : "flows"), crowd };
  };
  const flowLayer = (state) => {
    if (state && where) return { ...where.layer(narrowed(state, which)), under: allTraffic(state) };
    if (state && show === "trip") return tripLayer(layers.trip, own(state, "trip"), state);
    if (state && which >= 0) return classLayer(layers.flows, own(state, "flows"), map.widest, state);
    return { ...wholeMap.layers.flows, overloads };
  };
  const flows = (side, title) => {
    const layer = flowLayer(side.state);
    return {
      layer: title ? { ...layer, title } : layer,
      state: side.state,
      traffic: traffic(side),
      pins,
    };
  };
  if (compare === "both" && before)
    return [flows(before, `Before: ${before.name}`), flows(now, `Now: ${now.name}`)];
  if (compare === "change" && before?.state && now.state) {
    const change = (layer, name) => {
      const earlier = own(before.state, name);
      const colour = byLink(own(now.state, name), (value, link) => value - earlier[link]);
      return { layer: { ...layer, colour }, state: now.state, pins };
    };
    const first = () => {
      if (show === "trip") return change(layers.tripChange, "trip");
      if (!where) return change(layers.flowChange, "flows");
      const layer = where.change(narrowed(now.state, which), narrowed(before.state, which));
      return { layer: { ...layer, under: allTraffic(now.state) }, state: now.state, pins };
    };
    return [first(), change(layers.timeChange, "times")];
  }
  return [flows(now), { layer: layers.times, state: now.state }];
}

const allTraffic = ({ flows, widest }) => byLink(flows, (flow) => flow / widest);

function classLayer(layer, vehicles, widest, state) {
  const all = (link) => state.classes.reduce((sum, { flows }) => sum + flows[link], 0);
  return {
    ...layer,
    value: vehicles,
    colour: byLink(vehicles, (count, link) => (count ? (100 * count) / all(link) : 0)),
    width: byLink(vehicles, (count) => (0.8 * count) / widest),
    under: allTraffic(state),
  };
}

function tripLayer(layer, trip, state) {
  return {
    ...layer,
    colour: trip,
    width: byLink(trip, (percent) =>
      percent < LEAST_PERCENT ? 0 : 0.12 + 1.18 * Math.sqrt(percent / 100),
    ),
    under: allTraffic(state),
  };
}
