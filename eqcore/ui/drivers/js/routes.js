// A route is a list of links, in the order of driving.

export const minutesOf = (route, times) => route.reduce((sum, link) => sum + times[link], 0);

// Its first node and its last.
export const ends = (route, { tail, head }) => [tail[route[0]], head[route.at(-1)]];

// Pairs of a node and its name on the map. A large network names only the ends of your route.
export function namedNodes(route, outline) {
  if (outline.labelled) return [...outline.nodeIds.entries()];
  const [from, to] = ends(route, outline);
  return [[from, "home"], [to, "work"]];
}
