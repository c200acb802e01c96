// The Draw page's requests, which eqcore/ui/draw/api.py answers.

import { post, Refusal } from "../../map/requests.js";

// `owner` stands in for the cookie, in a browser that refuses it.
export const visitor = { owner: null };

export async function ask(what, question = {}) {
  const reply = await post(`draw/${what}`, { ...visitor, ...question });
  if (reply.refused) throw new Refusal(reply.refused);
  return reply;
}
