// The live map with the simulated drivers on it, and beside it their routes and the charts.

import { exactFigure } from "../../map/decode.js";
import { choices, element } from "../../map/dom.js";
import * as live from "../../map/live.js";
import { Board } from "./board.js";
import { Dots } from "./dots.js";
import { namedNodes } from "./routes.js";
import { You } from "./you.js";

const STRETCH = 3; // slower than a solver's iterations, so that the eye can follow one driver
const LATELY = 2; // frames for which a driver who changed route is marked

export const update = (component) => live.update(component, LiveDrivers);
export const leave = live.leave;

class LiveDrivers extends live.Live {
  constructor(name) {
    super(name, Dots);
    this.player.stretch = STRETCH;
    this.board = new Board();
    this.you = new You(() => this.redraw());
    this.layer = "0";
    this.colours = choices("Colour the roads by", ["Flows", "Times"], (layer) => {
      this.layer = layer;
      this.redraw();
    });
    const key = element(
      "div",
      "eq-drivers-key",
      element("span", "eq-soft", element("i", "eq-driver"), "a driver"),
      element("span", "eq-soft", element("i", "eq-driver eq-changed"), "has just changed route"),
      element("span", "eq-soft", "Click a road to chart it."),
      this.colours.root,
    );
    const street = element("div", "", this.maps.root, key, this.you.root, this.player.root);
    const beside = element("div", "", this.board.root, this.charts.root);
    this.root.append(element("div", "eq-drivers", street, beside));
  }

  // The links and the drivers at the present frame. Each frame holds only the routes that changed.
  get scene() {
    const { state, frames, index } = this.player;
    if (!state) return null;
    const own = this.you.place(frames);
    if (state.frame === this.known?.frame && own === this.known.own) return this.known;
    const drivers = [];
    frames.slice(0, index + 1).forEach(({ changes }, at) => {
      const changed = at > 0 && at > index - LATELY;
      for (const [place, route] of Object.entries(changes)) drivers[place] = { route, changed };
    });
    const exact = state.frame.exact && { ...state.frame.exact, spell: exactFigure };
    return (this.known = { ...state, ...exact, drivers, own });
  }

  pictures() {
    const { scene } = this;
    const { outline } = this.maps;
    const route = scene?.drivers[scene.own].route;
    const pins = route && !outline.labelled ? namedNodes(route, outline) : [];
    return [{ layer: this.layers[this.layer], state: scene, traffic: scene, pins }];
  }

  draw() {
    const { scene, board, you, maps, player } = this;
    // First, because the charts take the room that the board leaves.
    board.set(scene, player.frames, maps.outline);
    you.root.style.visibility = scene ? "" : "hidden";
    if (scene) you.set(scene, player.frames.slice(0, player.index + 1), maps.outline);
    this.colours.set(this.layer);
    super.draw();
  }
}
