// The right of the frame: a sketch until the student has predicted, then controls and pictures.

import { element, setText, textButton } from "../../map/dom.js";
import { Refusal, sleep, trouble } from "../../map/requests.js";
import { Controls } from "./controls.js";
import { Figures } from "./figures.js";
import { ask } from "./server.js";

const KEPT = 400; // pictures
const TRY_AGAIN = 1500; // milliseconds

export class Stage {
  constructor({ onRest, onSkip }) {
    Object.assign(this, { onRest, pictures: new Map() });
    this.figures = new Figures();
    this.numbers = element("dl", "eq-numbers");
    this.verdict = Object.assign(element("div", "eq-verdict"), { role: "status" });
    this.trouble = Object.assign(element("div", "eq-lesson-trouble"), { role: "alert" });
    const skip = textButton("Skip the prediction", onSkip);
    this.gate = element("div", "eq-lesson-gate", "Predict first, and then try it here.", skip);
    this.top = element("div", "eq-lesson-top");
    this.root = element("div", "eq-lesson-stage", this.top, this.figures.root, this.trouble);
  }

  set({ name, controls, sketch, config }, begun) {
    Object.assign(this, { name, sketch, begun: false });
    this.figures.config = config;
    this.controls = new Controls(controls, { onMove: () => this.follow(), onRest: this.onRest });
    this.root.classList.remove("eq-stale");
    this.root.classList.add("eq-sketching");
    delete this.root.dataset.shows;
    this.top.replaceChildren(this.gate);
    if (begun) this.reveal();
    else this.figures.draw([["The setting", sketch]]);
  }

  reveal() {
    if (this.begun) return;
    this.begun = true;
    this.root.classList.remove("eq-sketching");
    this.figures.draw([]);
    this.numbers.replaceChildren();
    this.verdict.replaceChildren();
    this.top.replaceChildren(this.controls.root, this.numbers, this.verdict);
    this.follow();
  }

  get query() {
    return String(new URLSearchParams({ lesson: this.name, ...this.controls.values }));
  }

  // One request at a time, always for the newest stop, so that a drag builds up no queue.
  async follow() {
    if (!this.begun || !this.root.isConnected) return;
    const { query, controls } = this;
    this.root.classList.toggle("eq-stale", !this.pictures.has(query));
    if (this.pictures.has(query)) return this.draw(query);
    if (this.asking) return;
    this.asking = true;
    try {
      this.keep(query, await ask("picture", query));
      const passed = controls === this.controls && !this.pictures.has(this.query);
      if (passed) this.draw(query); // a stop that the drag has left, but the nearest that we have
    } catch (error) {
      setText(this.trouble, trouble(error));
      if (error instanceof Refusal && query === this.query) return;
      await sleep(TRY_AGAIN);
    } finally {
      this.asking = false;
    }
    this.follow();
  }

  keep(query, picture) {
    this.pictures.set(query, picture);
    if (this.pictures.size > KEPT) this.pictures.delete(this.pictures.keys().next().value);
  }

  // The words wait for the figures, so that the two always show the same stop.
  draw(query) {
    const { verdict, numbers, figures } = this.pictures.get(query);
    setText(this.trouble, "");
    this.figures.draw(figures, () => {
      const pairs = numbers.map(([label, value]) =>
        element("div", "", element("dt", "", label), element("dd", "", value)),
      );
      this.numbers.replaceChildren(...pairs);
      const words = verdict.split("**").map((run, i) => (i % 2 ? element("b", "", run) : run));
      this.verdict.replaceChildren(element("span", "", ...words));
      this.root.dataset.shows = query;
    });
  }
}
