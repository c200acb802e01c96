// A lesson's sliders and switches. The sliders are the browser's own, which report during a drag.

import { choices, element, setText, textButton } from "../../map/dom.js";

export class Controls {
  constructor(described, { onMove, onRest }) {
    Object.assign(this, { described, onMove, onRest });
    this.values = Object.fromEntries(described.map(({ name, value }) => [name, value]));
    this.parts = described.map((control) => this[control.kind](control));
    this.root = element("div", "eq-lesson-controls", ...this.parts.map(({ root }) => root));
    this.draw();
  }

  // What the address holds.
  get unusual() {
    const moved = this.described.filter(({ name, usual }) => this.values[name] !== usual);
    return Object.fromEntries(moved.map(({ name }) => [name, this.values[name]]));
  }

  move(name, value) {
    this.values[name] = value;
    this.draw();
    this.onMove();
  }

  jump(name, value) {
    this.move(name, value);
    this.onRest();
  }

  draw() {
    for (const part of this.parts) part.draw();
  }

  switch({ name, label, titles }) {
    const row = choices(label, titles, (value) => this.jump(name, value));
    const root = element("div", "eq-lesson-switch", element("span", "", label), row.root);
    return { root, draw: () => row.set(this.values[name]) };
  }

  slider({ name, label, stops, shown, buttons, when }) {
    const input = element("input");
    Object.assign(input, { type: "range", min: 0, max: stops.length - 1, ariaLabel: label });
    input.oninput = () => this.move(name, stops[+input.value]);
    input.onchange = this.onRest;
    const by = (steps) => stops[stops.indexOf(this.values[name]) + steps];
    const [back, step] = [-1, 1].map((steps) =>
      textButton(steps < 0 ? "Back" : "Step", () => this.jump(name, by(steps))),
    );
    const value = element("b");
    const track = element("div", "", element("div", "", element("span", "", label), value), input);
    const root = element("div", "eq-lesson-slider", track, ...(buttons ? [back, step] : []));
    const draw = () => {
      const place = stops.indexOf(this.values[name]);
      if (+input.value !== place) input.value = place;
      setText(value, (input.ariaValueText = shown[place]));
      [back.disabled, step.disabled] = [by(-1) === undefined, by(1) === undefined];
      root.hidden = Object.entries(when).some(([by, words]) => !words.includes(this.values[by]));
    };
    return { root, draw };
  }
}
