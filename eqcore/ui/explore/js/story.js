// The answer in words and figures. Every number here is a solved stop's.

import { element, setText } from "../../map/dom.js";
import { STAGES } from "./stops.js";

const count = (number) => number.toLocaleString("en");
const minutes = (number) => {
  if (number >= 1e5) return number.toExponential(1);
  return number < 100 ? number.toFixed(2) : count(Math.round(number));
};
const percent = (share) =>
  share > 0 && share < 0.005 ? "under 1%" : `${count(Math.round(100 * share))}%`;
const carShare = (share) => `${+(100 * share).toFixed(1)}%`;
const links = (number) => (number === 1 ? "1 link" : `${number ? count(number) : "no"} links`);

const FIGURES = {
  byCar: { label: () => "By car", show: carShare, help: "The share of the trips that drive." },
  meanTrip: {
    label: (stop) => (stop.mode_noise ? "Mean car trip" : "Mean trip"),
    show: (n) => `${minutes(n)} min`,
    help: "Over all vehicles, or the class that is shown.",
  },
  regret: {
    label: () => "Lost by guessing",
    show: (n) => `${minutes(n)} min`,
    help: "How much the mean driver would save on the cheapest route, at today's times.",
  },
  delay: {
    label: (stop) => (stop.mu === 0 ? "Lost in queues" : "Lost in traffic"),
    show: (n) => `${minutes(n)} min`,
    help: "How much longer the mean trip takes than the same route would on empty roads.",
  },
  overloaded: {
    label: () => "Links over capacity",
    show: count,
    help: "Links whose flow exceeds their capacity.",
  },
  fullest: {
    label: () => "Fullest link",
    show: percent,
    help: "The largest flow, as a share of its link's capacity.",
  },
};

export class Figures {
  constructor() {
    this.root = element("dl", "eq-figures");
    this.cells = Object.entries(FIGURES).map(([name, { help }]) => {
      const cell = {
        name,
        label: element("dt"),
        value: element("dd"),
        was: element("dd", "eq-soft"),
      };
      this.root.append(
        Object.assign(element("div", "", cell.label, cell.value, cell.was), { title: help }),
      );
      cell.value.dataset.figure = name;
      return cell;
    });
  }

  // The car's share is there only while the `stages` are on offer.
  draw(stop, now, before, stages) {
    for (const { name, label, value, was } of this.cells) {
      label.parentNode.hidden = name === "byCar" && !stages;
      const [text, earlier] = [now, before].map(
        (figures) => figures && FIGURES[name].show(figures[name]),
      );
      setText(label, FIGURES[name].label(stop));
      setText(value, text ?? "–");
      setText(was, text && earlier && earlier !== text ? `was ${earlier}` : "");
      value.classList.toggle("eq-changed", Boolean(was.textContent));
    }
  }
}

// One sentence about the slider that moved last. `before` holds the figures that it is set beside.
// The `map` has a `name` while one class is shown.
export function sentence(answer, before, moved, stops, map) {
  moved ??= STAGES.findLast((axis) => answer.stop[axis]);
  const told = story(answer, before, moved, stops, map);
  return map.name && moved !== "mu" ? `Class ${map.name}. ${told}` : told; // μ's is about the roads
}

function story({ stop, figures, system }, before, moved, stops, map) {
  const [[, from], [, to]] = map.pins;
  const changed = (name, show) => {
    const [now, then] = [show(figures[name]), before?.[name] != null && show(before[name])];
    return then && then !== now ? `${now} (was ${then})` : now;
  };
  let quickest = system ? "cheapest route, tolls counted" : "quickest route";
  if (map.classes.length) quickest = "cheapest route for their class";
  const time = changed("meanTrip", (n) => `${minutes(n)} min`);
  const mean = `the mean ${stop.mode_noise ? "car " : ""}trip takes ${time}`;
  if (moved === "destination_noise") {
    if (!stop[moved]) return `People go where the trip table says, however long it takes: ${mean}.`;
    return `People choose where to go, and a place that is ${stop[moved]} min further away draws about a third as many: ${mean}.`;
  }
  if (moved === "mode_noise") {
    if (!stop[moved]) return `Everyone drives, and ${mean}.`;
    const estimate = map.estimatedTransit ? " The other mode's times are an estimate." : "";
    return `People choose whether to drive, and misjudge each mode by about ${stop[moved]} min: ${changed("byCar", carShare)} drive, and ${mean}.${estimate}`;
  }
  if (moved === "demand") {
    const amount = stop.demand === 1 ? "the usual trips" : `${stop.demand} times the usual trips`;
    return `With ${amount}, ${mean}, of which ${minutes(figures.delay)} min is lost to other traffic.`;
  }
  if (moved === "mu" && stop.mu === 0) {
    const queues = figures.queued
      ? `drivers queue at ${links(figures.queued)} that ${figures.queued > 1 ? "are" : "is"} full`
      : "here none has a queue";
    return `Capacity is a hard limit: no road carries more than it can, and ${queues}.`;
  }
  if (moved === "mu") {
    const softness = stop.mu ?? stops.ownMu ?? 0.25;
    const roads =
      softness < 0.2
        ? "Roads stay quick until nearly full and then jam, so drivers go round the full ones"
        : softness < 0.4
          ? "Roads slow down as they fill, and can be overfilled"
          : "Roads slow down so gently that drivers pile onto the best ones";
    return `${roads}: the fullest carries ${changed("fullest", percent)} of its capacity.`;
  }
  if (figures.favourite === null && (moved || stop.gamma > 0))
    return `At these settings nobody drives from ${from} to ${to}. Over all pairs, ${mean}.`;
  if (stop.gamma > 0) {
    const share = changed("favourite", percent);
    return `Drivers misjudge routes by about ${stop.gamma} min, so they spread out over slower ones: the most popular route from ${from} to ${to} is taken by ${share}.`;
  }
  if (moved)
    return `Every driver knows the ${quickest}, and takes it: those going from ${from} to ${to} keep to a few roads.`;
  return `This is an equilibrium: every driver takes a ${quickest}, and none can gain by switching. Drag γ to make them less sure.`;
}
