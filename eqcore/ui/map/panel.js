// One map: its title, legend, buttons and canvas.

import { Cars } from "./cars.js";
import { figure } from "./decode.js";
import { button, element, penFor, relabel, setText } from "./dom.js";
import { Drawing } from "./drawing.js";
import { between, lookOf } from "./look.js";
import { baseColour, paint, paintBase } from "./paint.js";
import { PAPER, saveButtons } from "./save.js";
import { SvgPen } from "./svg.js";

const EASE = 90; // milliseconds from one picture to the next
const EASED_LINKS = 8000; // on a larger network every frame goes to the next picture itself
const HEAD = 64; // pixels above a saved map

export class Panel {
  constructor(camera, { onFull, about, Traffic = Cars }) {
    Object.assign(this, { camera, onFull, about, cars: new Traffic(), bases: new Map() });
    const canvas = (this.canvas = element("canvas", "eq-map"));
    canvas.role = "img";
    this.fullButton = button("fullscreen", "Fill the screen", () => this.fill(!this.root.popover));
    const zoom = element(
      "div",
      "eq-zoom",
      button("add", "Zoom in", () => camera.zoomBy(1.6, canvas)),
      button("remove", "Zoom out", () => camera.zoomBy(1 / 1.6, canvas)),
      button("fit_screen", "Reset the view", () => camera.moveTo(0, 0, 1)),
    );
    this.title = element("strong");
    this.legend = element("span", "eq-soft");
    this.bar = element("div", "eq-bar");
    this.ticks = element("div", "eq-ticks eq-soft");
    this.stage = element("div", "eq-stage", canvas, this.cars.canvas, zoom);
    const top = element(
      "div",
      "eq-top",
      this.title,
      saveButtons("map", () => this.picture()),
      this.fullButton,
    );
    const head = element(
      "div",
      "eq-head",
      this.legend,
      element("div", "eq-key", this.bar, this.ticks),
    );
    this.root = element("section", "eq-panel", top, head, this.stage);
    this.root.ontoggle = (event) => event.newState === "closed" && this.fill(false);
  }

  // As a popover the map lies above everything that Streamlit draws, and Escape closes it.
  fill(full) {
    this.root.popover = full ? "auto" : null;
    if (full) this.root.showPopover();
    relabel(
      this.fullButton,
      ...(full ? ["fullscreen_exit", "Leave the full screen"] : ["fullscreen", "Fill the screen"]),
    );
    this.onFull(full ? this.root : null);
  }

  set({ layer, state = null, traffic = null }, ease) {
    this.traffic = traffic;
    if (layer === this.layer && state === this.state) return;
    const look = lookOf(layer, state);
    const { shown } = this;
    const alike =
      layer.legend === this.layer?.legend && shown?.depth?.length === look.depth?.length;
    const eased = ease && alike && look.depth?.length <= EASED_LINKS;
    Object.assign(this, {
      layer,
      state,
      look,
      from: eased ? shown : null,
      since: performance.now(),
    });
  }

  // Returns whether the picture is still on its way.
  draw(outline, extras, shared) {
    const view = this.camera.project(this.canvas);
    if (!view.width || !view.height) return false;
    if (!this.drawing?.fits(outline, view)) {
      this.drawing = shared?.fits(outline, view) ? shared : new Drawing(outline, view);
      this.bases.clear();
    }
    // The first frame is already half way, so that the picture answers at once.
    const share = this.from ? Math.min(1, 0.5 + (performance.now() - this.since) / EASE / 2) : 1;
    this.shown = share < 1 ? between(this.from, this.look, share) : this.look;
    this.extras = extras;
    const painted = [this.shown, this.drawing, JSON.stringify(extras)];
    if (painted.some((part, i) => part !== this.painted?.[i])) {
      this.painted = painted;
      const pen = penFor(this.canvas, view);
      pen.drawImage(this.base(extras.theme), 0, 0, view.width, view.height);
      this.aside = paint(pen, this.drawing, this.shown, extras);
      this.describe(extras.theme);
    }
    this.cars.set(this.traffic, this.drawing, this.aside);
    return share < 1;
  }

  base(theme) {
    const colour = baseColour(this.look, theme);
    if (!this.bases.has(colour)) {
      this.bases.set(colour, element("canvas"));
      paintBase(penFor(this.bases.get(colour), this.drawing.view), this.drawing, this.look, theme);
    }
    return this.bases.get(colour);
  }

  describe(theme) {
    const { layer, look, ticks } = this;
    setText(this.title, layer.title);
    setText(this.legend, layer.legend + (look.dotted?.length ? ` · ●\u00a0${look.dotMeans}` : ""));
    this.canvas.ariaLabel = `Map: ${layer.title}`;
    this.bar.style.background = `linear-gradient(to right, ${layer.colours[+theme.dark]})`;
    const labels = layer.stops.map((stop) => figure(stop));
    if (ticks.textContent === labels.join("")) return;
    ticks.replaceChildren(...labels.map((text) => element("span", "", text)));
  }

  // The present view with its title, legend and credit, as vectors.
  picture() {
    const {
      layer,
      look,
      drawing: { outline, view },
    } = this;
    const drawing = new Drawing(outline, view);
    const width = Math.max(view.width, 420);
    const credit = outline.credit.match(/\S.{0,85}(?=\s|$)/g) ?? [];
    const pen = new SvgPen(width, HEAD + view.height + 6 + 12 * credit.length);
    pen.add("rect", { width: "100%", height: "100%", fill: PAPER.paper });
    const write = (text, x, y, font, textAlign = "left") => {
      Object.assign(pen, { font: `${font} ${PAPER.font}`, fillStyle: PAPER.text, textAlign });
      pen.fillText(text, x, y);
    };
    write(layer.title, 8, 14, "600 15px");
    write(this.about(), 8, 32, "11px");
    write(this.legend.textContent, 8, 50, "10px");
    layer.colours[0].forEach((fill, i) => {
      pen.add("rect", { x: width - 148 + 28 * i, y: 42, width: 28, height: 7, fill });
      write(figure(layer.stops[i]), width - 134 + 28 * i, 56, "9px", "center");
    });
    credit.forEach((line, i) => write(line, 8, HEAD + view.height + 8 + 12 * i, "9px"));
    pen.window((width - view.width) / 2, HEAD, view.width, view.height);
    paintBase(pen, drawing, look, PAPER);
    paint(pen, drawing, look, { ...this.extras, theme: PAPER, hovered: null });
    return { title: layer.title, svg: String(pen) };
  }
}
