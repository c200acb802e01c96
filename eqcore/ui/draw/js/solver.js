// Keeps the server's answer up with the drawing. One question is out at a time.

import { sleep, trouble } from "../../map/requests.js";
import { ask } from "./server.js";

const KEPT = 200; // answers, so that undo needs no solve

// All that an answer depends on, which is not where the junctions lie.
const keyOf = ({ junctions, roads, trips }) =>
  JSON.stringify([junctions.map(({ name }) => name), roads, trips]);

export class Solver {
  constructor(onNews) {
    Object.assign(this, { onNews, answers: new Map(), trouble: "" });
  }

  of(drawing) {
    return drawing && this.answers.get(keyOf(drawing));
  }

  async follow(drawing) {
    this.wanted = drawing;
    if (this.busy) return;
    this.busy = true;
    while (this.wanted && !this.of(this.wanted)) {
      const asked = this.wanted;
      try {
        this.answers.set(keyOf(asked), await ask("solve", { drawing: asked }));
        if (this.answers.size > KEPT) this.answers.delete(this.answers.keys().next().value);
        this.trouble = "";
      } catch (error) {
        this.trouble = trouble(error);
      }
      this.onNews();
      if (this.trouble) await sleep(2000);
    }
    this.busy = false;
  }
}
