// A row of maps that pan and zoom together, and the card about the link under the pointer.

import { figure } from "./decode.js";
import { element } from "./dom.js";
import { isQueued } from "./look.js";
import { Panel } from "./panel.js";

const REACH = 12; // pixels within which the pointer finds a link
const JUNCTION = { reach: 11, fromLinksOf: 35 }; // pixels: among shorter links, the links come first
const EASING_FRAME = 35; // milliseconds

export class Maps {
  // `about` gives a line for a saved map. `onFull` gets the element that fills the screen, or null.
  // `Traffic` is a class that takes the place of `Cars`.
  constructor(camera, { onChange, onClick, about, onFull = () => {}, Traffic }) {
    this.Traffic = Traffic;
    Object.assign(this, { camera, onChange, onClick, about, onFull, panels: [], hovered: null });
    camera.listeners.push(onChange);
    this.card = element("div", "eq-card");
    this.card.hidden = true;
    this.root = element("div", "eq-row");
    this.sizes = new ResizeObserver(onChange);
  }

  setOutline(outline) {
    Object.assign(this, { outline, hovered: null, junction: null });
    this.camera.frame(outline);
  }

  // Each picture is a layer, with the state that it follows and the traffic that drives on it.
  set(pictures, { marks = [], clickable = false, junctions = "none", ease = false }) {
    Object.assign(this, { pictures, marks, clickable, junctions });
    while (this.panels.length > pictures.length) this.panels.pop().root.remove();
    while (this.panels.length < pictures.length) this.panels.push(this.newPanel());
    pictures.forEach((picture, i) => this.panels[i].set(picture, ease));
  }

  newPanel() {
    const panel = new Panel(this.camera, this);
    this.root.append(panel.root);
    this.sizes.observe(panel.canvas);
    this.camera.listen(panel.canvas, {
      onHover: (pixel) => this.hover(panel, pixel),
      onClick: (pixel) => this.clickable && this.onClick(this.under(panel, pixel)),
    });
    return panel;
  }

  under(panel, [px, py]) {
    const { scale, left, top } = this.camera.project(panel.canvas);
    const [x, y] = [(px - left) / scale, (py - top) / scale];
    const link = this.outline.linkNear(x, y, REACH / scale, (i) => panel.aside?.[i] / scale);
    const node = this.outline.nodeNear(x, y);
    const onJunction = this.isOnJunction(panel.drawing, node, [px, py]);
    const zone = this.outline.nodeNear(x, y, this.outline.zones);
    return { link: onJunction ? null : link, zone, node, onJunction };
  }

  isOnJunction(drawing, node, [px, py]) {
    if (this.junctions === "none" || !(drawing?.usual > JUNCTION.fromLinksOf)) return false;
    if (this.junctions === "not zones" && this.outline.zones.includes(node)) return false;
    const [x, y] = drawing.node(node);
    return Math.hypot(px - x, py - y) <= JUNCTION.reach;
  }

  hover(panel, pixel) {
    const { link = null, node, onJunction } = pixel && this.outline ? this.under(panel, pixel) : {};
    const junction = onJunction ? node : null;
    if (link !== null || junction !== null) {
      const [x, y] = [pixel[0] / panel.canvas.clientWidth, pixel[1] / panel.canvas.clientHeight];
      panel.stage.append(this.card);
      Object.assign(this.card.style, {
        left: `${pixel[0]}px`,
        top: `${pixel[1] + (y > 0.5 ? -16 : 16)}px`,
        transform: `translate(${-100 * x}%, ${y > 0.5 ? -100 : 0}%)`,
      });
    }
    if (link === this.hovered && junction === this.junction) return;
    Object.assign(this, { hovered: link, junction, pointedAt: panel });
    this.onChange();
  }

  draw(theme) {
    if (!this.outline) return;
    const { marks, hovered, junction } = this;
    const pointing = hovered !== null || junction !== null;
    this.panels.forEach((panel, i) => {
      const extras = { theme, marks, hovered, pins: this.pictures[i].pins ?? [] };
      if (panel.draw(this.outline, extras, this.panels[0].drawing)) this.soon();
      panel.canvas.style.cursor = this.clickable && pointing ? "pointer" : "";
      panel.canvas.style.touchAction = this.camera.zoom > 1 ? "none" : "pan-y";
    });
    this.card.hidden = !pointing;
    if (junction !== null) {
      const name = element("strong", "", `Junction ${this.outline.nodeIds[junction]}`);
      this.card.replaceChildren(name, element("span", "eq-soft", "Click for its turning flows"));
    }
    if (hovered !== null) this.card.replaceChildren(...this.facts(this.pointedAt, hovered));
  }

  // Easing takes few frames, so that the browser is idle when the next move comes.
  soon() {
    clearTimeout(this.easing);
    this.easing = setTimeout(this.onChange, EASING_FRAME);
  }

  facts({ state, layer }, link) {
    const rows = [];
    if (state) {
      const { flows, times, capacity, freeFlow, unit, classes = [], spell = figure } = state;
      rows.push(
        ["flow f", `${spell(flows[link])} ${unit}`],
        ...classes.map((own) => [own.name, `${figure(own.flows[link])} vehicles`]),
        ["capacity f̄", capacity[link] ? `${figure(capacity[link])} ${unit}` : "no limit"],
        ["time t", `${spell(times[link])} min`],
        ["when empty t̄", `${figure(freeFlow[link])} min`],
      );
      if (isQueued(state, link))
        rows.push(["queue", `${(times[link] - freeFlow[link]).toFixed(2)} min`]);
    }
    if (layer.colour) rows.push([layer.colourMeans ?? layer.legend, figure(layer.colour[link])]);
    const cells = rows.flatMap(([name, value]) => [
      element("span", "eq-soft", name),
      element("span", "", value),
    ]);
    return [element("strong", "", this.outline.name(link)), ...cells];
  }
}
