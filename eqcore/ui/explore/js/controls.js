// The left-hand column: scenario buttons, the sliders and the plane.

import { element, textButton } from "../../map/dom.js";
import { Plane } from "./plane.js";
import { Sliders } from "./sliders.js";

// A scenario moves one slider from the usual setting, and is compared with that setting.
const SCENARIOS = [
  { label: "Everyone knows the way", axis: "gamma", value: () => 0 },
  { label: "Drivers guess", axis: "gamma", value: (stops) => stops.usual.gamma.at(-4) },
  { label: "Roads have hard limits", axis: "mu", value: () => 0 },
  { label: "More traffic", axis: "demand", value: () => 1.5 },
];

export class Controls {
  constructor({ onMove, onRest, onScenario }) {
    this.sliders = new Sliders({ onMove, onRest });
    this.plane = new Plane({ onMove, onRest });
    this.buttons = SCENARIOS.map(({ label, axis, value }) => {
      const stop = () => ({ ...this.stops.start, [axis]: value(this.stops) });
      return textButton(label, () => onScenario(stop(), axis));
    });
    this.seat = element("div", "", this.sliders.root);
    this.root = element(
      "div",
      "eq-controls",
      element("div", "eq-scenarios", ...this.buttons),
      this.seat,
      this.plane.root,
    );
  }

  // The sliders go along to a map that fills the screen, and come back with null.
  lendSliders(place) {
    (place ?? this.seat).append(this.sliders.root);
  }

  draw(stops, stop, markOf) {
    this.stops = stops;
    SCENARIOS.forEach(({ axis }, i) => (this.buttons[i].hidden = !stops.moves(axis)));
    this.sliders.draw(stops, stop, markOf);
    this.plane.draw(stops, stop, markOf);
  }
}
