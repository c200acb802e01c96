// The lessons' own requests, which go round Streamlit so that a drag reruns no script.

import { Refusal } from "../../map/requests.js";

export async function ask(what, query) {
  const address = new URL(`eqcore/lessons/${what}?${new URLSearchParams(query)}`, document.baseURI);
  const response = await fetch(address);
  if (!response.ok && response.status < 502) throw new Refusal(await response.text());
  return response.json();
}
