// What the server never needs, such as the zoom and the pace, goes after the address's #.

const NOTE_EVERY = 350; // milliseconds; Safari refuses more than 100 changes in 30 seconds
const parts = new Map();
let noting;

export function readView() {
  return new URLSearchParams(location.hash.slice(1));
}

// `describe` gives the values of one `part` of the page by name, with the usual ones undefined; or
// nothing, once that part has left. A further call does not put the writing off, since answers can
// keep arriving for minutes.
export function noteView(describe, part = "page") {
  parts.set(part, describe);
  noting ??= setTimeout(writeView, NOTE_EVERY);
}

// At once, for whoever is about to copy the address. Names that no part claims stay, because a part
// that is still loading has yet to read them.
export function writeView() {
  clearTimeout(noting);
  noting = null;
  const values = [...parts.values()].flatMap((describe) => Object.entries(describe() || {}));
  if (!values.length) return;
  const view = readView();
  for (const [name] of values) view.delete(name);
  for (const [name, value] of values) if (value !== undefined) view.set(name, value);
  const url = Object.assign(new URL(location), { hash: view.toString() });
  if (url.href !== location.href) history.replaceState(history.state, "", url);
}
