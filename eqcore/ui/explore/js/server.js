// Explore's requests, which eqcore/ui/explore/api.py answers.

import { post } from "../../map/requests.js";

const VISITOR = crypto.getRandomValues(new Uint32Array(4)).join("-");

const ask = (what, question, signal) =>
  post(`explore/${what}`, { visitor: VISITOR, ...question }, signal);

// A source of answers. The other one, in ../publish/, lies inside a published page: it `holds` only
// some stops, and is not `live`, so whatever needs a new solve or the rest of the app is left out.
export const SERVER = { live: true, holds: () => true, ask };
