// What the server never needs, such as the zoom and the pace, goes after the address's #.

const NOTE_EVERY = 350; // milliseconds; Safari refuses more than 100 changes in 30 seconds
let noting, pending;

export function readView() {
  return new URLSearchParams(location.hash.slice(1));
}

// `describe` gives the values by name, and leaves out the usual ones; or null to write nothing.
// A further call does not put the writing off, since answers can keep arriving for minutes.
export function noteView(describe) {
  pending = describe;
  noting ??= setTimeout(writeView, NOTE_EVERY);
}

// At once, for whoever is about to copy the address.
export function writeView() {
  const values = pending?.();
  clearTimeout(noting);
  noting = pending = null;
  if (!values) return;
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const url = Object.assign(new URL(location), { hash: new URLSearchParams(given).toString() });
  if (url.href !== location.href) history.replaceState(history.state, "", url);
}
