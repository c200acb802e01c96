// One trip's routes, each with its time and a dot for each driver who is on it.

import { element } from "../../map/dom.js";
import { ends, minutesOf } from "./routes.js";

const MAX_ROWS = 4;

export class Board {
  constructor() {
    this.rows = element("div", "eq-routes");
    const title = element("div", "eq-top", element("strong", "", "Who takes which route"));
    this.root = element("section", "eq-panel eq-board", title, this.rows);
  }

  set(scene, frames, outline) {
    if (scene === this.scene && frames === this.frames) return;
    Object.assign(this, { scene, frames });
    this.root.hidden = !scene || !outline.labelled || !isOneTrip(scene.drivers, outline);
    if (this.root.hidden) return;
    const { drivers, times } = scene;
    const listed = mostChosen(frames);
    const rows = listed.map((route) => {
      const users = drivers.filter((driver) => String(driver.route) === String(route));
      return row(nameOf(route, outline), `${minutesOf(route, times).toFixed(1)} min`, users, scene);
    });
    const keys = new Set(listed.map(String));
    const others = drivers.filter((driver) => !keys.has(String(driver.route)));
    if (others.length) rows.push(row("Other routes", "", others, scene));
    this.rows.style.setProperty("--dot", `${Math.min(11, 100 / Math.sqrt(drivers.length))}px`);
    this.rows.replaceChildren(...rows);
  }
}

function isOneTrip(drivers, outline) {
  return new Set(drivers.map(({ route }) => String(ends(route, outline)))).size === 1;
}

// In the order of their links, so that rows keep their places from day to day.
function mostChosen(frames) {
  const chosen = new Map();
  for (const route of frames.flatMap((frame) => Object.values(frame.changes))) {
    chosen.set(String(route), { route, count: 1 + (chosen.get(String(route))?.count ?? 0) });
  }
  const routes = [...chosen.values()].sort((a, b) => b.count - a.count).map(({ route }) => route);
  return routes.slice(0, routes.length > MAX_ROWS ? MAX_ROWS - 1 : MAX_ROWS).sort();
}

// By its junctions. A link that has a twin between the same two is named as well.
function nameOf(route, { tail, head, nodeIds, names, nameOf }) {
  const hasTwin = (link) =>
    tail.some((from, other) => other !== link && from === tail[link] && head[other] === head[link]);
  const junctions = [tail[route[0]], ...route.map((link) => head[link])];
  const twins = route.filter(hasTwin).map((link) => names[nameOf[link]] || `link ${link + 1}`);
  const by = twins.length ? `, by ${twins.join(" and ")}` : "";
  return junctions.map((node) => nodeIds[node]).join(" → ") + by;
}

function row(name, minutes, users, { drivers, own }) {
  const you = drivers[own];
  const kind = (driver) => (driver === you ? "eq-own" : driver.changed ? "eq-changed" : "");
  const kinds = users.map(kind).sort();
  const dots = kinds.map((each) => element("i", `eq-driver ${each}`));
  return element(
    "div",
    "eq-route",
    Object.assign(element("span", "", name), { title: name }),
    element("span", "eq-count", `${users.length} of ${drivers.length}`),
    element("strong", "", minutes),
    element("div", "", ...dots),
  );
}
