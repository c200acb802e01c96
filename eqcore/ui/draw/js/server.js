// The Draw page's requests, which eqcore/ui/draw/api.py answers.

import { Refusal } from "../../explore/js/server.js";

// `owner` stands in for the cookie, in a browser that refuses it.
export const visitor = { owner: null };

export async function ask(what, question = {}) {
  const response = await fetch(new URL(`eqcore/draw/${what}`, document.baseURI), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ ...visitor, ...question }),
  });
  if ([400, 413].includes(response.status)) throw new Refusal(await response.text());
  const reply = await response.json();
  if (reply.refused) throw new Refusal(reply.refused);
  return reply;
}
