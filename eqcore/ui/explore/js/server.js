// Explore's own requests, which go round Streamlit so that a drag reruns no script.

const VISITOR = crypto.getRandomValues(new Uint32Array(4)).join("-");

export class Refusal extends Error {}

async function ask(what, question, signal) {
  const response = await fetch(new URL(`eqcore/explore/${what}`, document.baseURI), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ visitor: VISITOR, ...question }),
    signal,
  });
  if (response.status === 400) throw new Refusal(await response.text());
  return response.json();
}

// A source of answers. The other one, in ../publish/, lies inside a published page: it `holds` only
// some stops, and is not `live`, so whatever needs a new solve or the rest of the app is left out.
export const SERVER = { live: true, holds: () => true, ask };

export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

// What to tell the visitor about a request that failed.
export function trouble(error) {
  return error instanceof Refusal ? error.message : "The server does not answer. Trying again…";
}
