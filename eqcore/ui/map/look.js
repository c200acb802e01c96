// From a layer and the state of the links to each link's colour and width.

export function isQueued({ queues, times, freeFlow, margins }, link) {
  return queues && times[link] > margins.queue * freeFlow[link];
}

// A layer that `follows` takes its values from the state. With no state it is the bare network.
export function lookOf(layer, state) {
  // Signed values are calmest at the middle of their scale.
  const calm = depthOf(0, layer.stops);
  const look = { colours: layer.colours, calm, under: layer.under, spell: state?.spell };
  if (layer.follows && !state) return look;
  if (layer.desire) {
    const depth = byLink(layer.desire.colour, (value) => depthOf(value, layer.stops));
    return { ...look, desire: { ...layer.desire, depth } };
  }
  let { colour, width } = layer;
  look.value = layer.value ?? colour;
  if (layer.follows === "load") {
    look.value = state.flows;
    colour = byLink(state.flows, (flow, i) => (state.capacity[i] ? flow / state.capacity[i] : 0));
    width = byLink(state.flows, (flow) => flow / state.widest);
    if (layer.overloads) look.dotted = linksWhere(colour, (i) => colour[i] > state.margins.over);
    look.dotMeans = "over capacity";
  } else if (layer.follows === "delay") {
    look.value = state.times;
    colour = byLink(state.times, (time, i) => (time ? time / state.freeFlow[i] : 1));
    if (state.queues) look.dotted = linksWhere(colour, (i) => isQueued(state, i));
    look.dotMeans = "queue";
  }
  look.depth = byLink(colour, (value) => depthOf(value, layer.stops));
  const far = Math.max(calm, 1 - calm);
  look.width = width ?? byLink(look.depth, (depth) => 0.18 + (0.8 * Math.abs(depth - calm)) / far);
  return look;
}

// Part of the way from one look to the next. Only colours and widths move: values are the next's.
export function between(from, to, share) {
  const mixed = (name) =>
    byLink(to[name], (value, i) => from[name][i] + share * (value - from[name][i]));
  return { ...to, depth: mixed("depth"), width: mixed("width") };
}

// Several times faster than a typed array's own `map`.
export function byLink(values, of) {
  const made = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) made[i] = of(values[i], i);
  return made;
}

function linksWhere(values, holds) {
  const links = [];
  for (let i = 0; i < values.length; i++) if (holds(i)) links.push(i);
  return links;
}

function depthOf(value, stops) {
  const last = stops.length - 1;
  if (value <= stops[0]) return 0;
  for (let i = 1; i <= last; i++) {
    if (value < stops[i])
      return (i - 1 + (value - stops[i - 1]) / (stops[i] - stops[i - 1])) / last;
  }
  return 1;
}
