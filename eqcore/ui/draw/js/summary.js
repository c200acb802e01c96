// Beside the sheet: what the drawing lacks or its equilibrium, and every trip and road in a list.

import { element } from "../../map/dom.js";
import { between } from "./edits.js";
import { spell } from "./sheet.js";

const MAX_LACKS = 4;

export class Summary {
  constructor(onSelect) {
    this.verdict = Object.assign(element("div", "eq-verdict"), { role: "status" });
    this.lists = element("div", "eq-lists");
    Object.assign(this, { onSelect, root: element("aside", "", this.verdict, this.lists) });
  }

  // `before` is the answer ahead of the last change.
  draw(drawing, answer, before) {
    if (drawing === this.drawing && answer === this.answer && before === this.before) return;
    Object.assign(this, { drawing, answer, before });
    this.verdict.replaceChildren(...(answer.roads ? solved(answer, before) : this.unsolved(answer)));
    const trips = drawing.trips.map((each, place) => {
      const minutes = answer.trips ? spell(answer.trips[place]) : "";
      return this.row({ part: "trips", place }, between(drawing, each), each.trips, minutes);
    });
    const roads = drawing.roads.flatMap(({ start, end, two_way }, place) =>
      [{ start, end }, ...(two_way ? [{ start: end, end: start }] : [])].map((ends, i) => {
        const way = answer.roads?.[place][i];
        const figures = way ? [spell(way.flow), spell(way.time)] : ["", ""];
        const row = this.row({ part: "roads", place }, between(drawing, ends), ...figures);
        if (way?.over) Object.assign(row, { title: "Over its capacity" }).classList.add("eq-wrong");
        return row;
      }),
    );
    this.lists.replaceChildren(...list("Trips", "trips", trips), ...list("Roads", "flow f", roads));
  }

  unsolved({ lacks, unsolved }) {
    if (unsolved) return [element("strong", "", "No equilibrium"), element("p", "", unsolved)];
    const items = lacks.slice(0, MAX_LACKS).map((lack) => {
      return lack.part ? this.row(lack, lack.words) : element("p", "", lack.words);
    });
    const more = lacks.length - MAX_LACKS;
    if (more > 0) items.push(element("p", "eq-soft", `And ${more} more.`));
    return [element("strong", "", "Not finished yet"), ...items];
  }

  row({ part, place }, ...words) {
    const made = element("button", "", ...words.map((each) => element("span", "", each)));
    return Object.assign(made, { type: "button", onclick: () => this.onSelect({ part, place }) });
  }
}

function solved({ meanTrip, gap }, before) {
  const [now, then] = [spell(meanTrip), before?.roads && spell(before.meanTrip)];
  return [
    element("strong", "", "Mean trip"),
    element("div", "eq-mean", `${now} min`),
    element("p", "", then && then !== now ? `Before your last change: ${then} min` : ""),
    element("p", "eq-soft", "Nobody has a quicker route."),
    element("p", "eq-soft", `Equilibrium, proved to a gap of ${gap}.`),
  ];
}

function list(title, amount, rows) {
  const head = [element("strong", "", title), element("span", "", amount), element("span", "", "min")];
  return rows.length ? [element("div", "", ...head), ...rows] : [];
}
