// The left-hand column: scenario buttons, the sliders and the plane.

import { checkbox, element, textButton } from "../../map/dom.js";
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
  constructor({ onMove, onRest, onScenario, onStages }) {
    this.sliders = new Sliders({ onMove, onRest });
    this.plane = new Plane({ onMove, onRest });
    this.buttons = SCENARIOS.map(({ label, axis, value }) => {
      const stop = () => ({ ...this.stops.start, [axis]: value(this.stops) });
      return textButton(label, () => onScenario(stop(), axis));
    });
    // This one stands in the More menu.
    this.stages = checkbox("Destination and mode choice (two more sliders)", onStages);
    this.stages.root.classList.add("eq-stages-switch");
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

  draw(stops, stop, markOf, stages) {
    this.stops = stops;
    SCENARIOS.forEach(({ axis }, i) => (this.buttons[i].hidden = !stops.moves(axis)));
    this.stages.set(stages);
    this.root.classList.toggle("eq-stages", stages && stops.moves("mode_noise"));
    this.sliders.draw(stops, stop, markOf, stages);
    this.plane.draw(stops, stop, markOf);
  }
}
