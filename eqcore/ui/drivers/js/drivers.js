// The live map with the simulated drivers on it, and beside it the routes that they take.

import { exactFigure } from "../../map/decode.js";
import { element } from "../../map/dom.js";
import * as live from "../../map/live.js";
import { Board } from "./board.js";
import { Dots } from "./dots.js";

const STRETCH = 3; // slower than a solver's iterations, so that the eye can follow one driver
const LATELY = 2; // frames for which a driver who changed route is marked

export const update = (component) => live.update(component, LiveDrivers);
export const leave = live.leave;

class LiveDrivers extends live.Live {
  constructor(name) {
    super(name, Dots);
    this.player.stretch = STRETCH;
    this.board = new Board();
    this.key = element(
      "div",
      "eq-drivers-key eq-soft",
      element("span", "", element("i", "eq-driver"), "a driver"),
      element("span", "", element("i", "eq-driver eq-changed"), "has just changed route"),
      element("span", "", "Click a road to chart its flow."),
    );
    this.maps.root.after(this.key);
  }

  // The links and the drivers at the present frame. Each frame holds only the routes that changed.
  get scene() {
    const { state, frames, index } = this.player;
    if (!state || state.frame === this.known?.frame) return state && this.known;
    const drivers = [];
    frames.slice(0, index + 1).forEach(({ changes }, at) => {
      const changed = at > 0 && at > index - LATELY;
      for (const [place, route] of Object.entries(changes)) drivers[place] = { route, changed };
    });
    const { exact } = state.frame;
    return (this.known = { ...state, ...(exact && { ...exact, spell: exactFigure }), drivers });
  }

  pictures() {
    const { scene } = this;
    return this.layers.map((layer, i) => ({ layer, state: scene, traffic: i ? null : scene }));
  }

  draw() {
    super.draw();
    const { scene, board, maps } = this;
    if (this.layers.length > 1 || !scene) return board.root.remove();
    if (board.root !== maps.root.lastChild) maps.root.append(board.root);
    board.set(scene, this.player.frames, maps.outline);
  }
}
