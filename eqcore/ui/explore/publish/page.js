// Starts Explore in a published page, with the page's own data in place of the server.

import { decode } from "../../map/decode.js";
import { supplyPlotly } from "../../map/plotly.js";
import { readView } from "../../map/view.js";
import { Explorer } from "../js/explorer.js";
import { AXES, keyOf } from "../js/stops.js";

const byId = (id) => document.getElementById(id);
const { setup, map, stops, plotly } = JSON.parse(byId("eq-data").textContent);
const solved = new Map(
  stops.map(({ gamma, mu, ...parts }) => [keyOf({ ...setup.stop, gamma, mu }), parts]),
);

function unzip(text) {
  const stream = new Blob([decode(text, Uint8Array)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("gzip")));
}

// Questions list a stop's values, as they do for the server.
function partOf(values, part) {
  const stop = Object.fromEntries(AXES.map((axis, i) => [axis, values[i]]));
  return unzip(solved.get(keyOf(stop))[part]).json();
}

// A notice keeps its sentence but not its buttons, which lead to settings that were not solved.
async function answerAt(values, place) {
  const answer = await partOf(values, "answer");
  for (const { notices } of [answer, ...(answer.classes ?? [])])
    for (const notice of notices) notice.mends = {};
  return [place, answer];
}

const REPLIES = {
  map: () => unzip(map).json(),
  answers: async (question) => ({ answers: await Promise.all(question.stops.map(answerAt)) }),
  iterations: (question) => partOf(question.stop, "curve"),
  stop: () => ({}),
};

const EMBEDDED = {
  live: false,
  holds: (stop) => solved.has(keyOf(stop)),
  ask: async (what, question) => REPLIES[what](question),
};

// The address's value for a slider, if the page has that stop.
function opening(axis) {
  const word = readView().get(axis);
  const named = setup.stops[axis].filter((value) => String(value ?? "own") === word);
  return named.length ? named[0] : setup.stop[axis];
}

supplyPlotly(unzip(plotly).text());
const explorer = new Explorer(EMBEDDED);
byId("eq-opening").remove();
explorer.enter("controls", byId("eq-controls"));
explorer.enter("stage", byId("eq-stage"));
explorer.follow({ ...setup, stop: { ...setup.stop, gamma: opening("gamma"), mu: opening("mu") } });

// A link that differs only after the # does not open the page anew by itself.
onhashchange = () => location.reload();
