// A row of Plotly figures that fill the room which the frame leaves them.

import { element, setText, themeOf } from "../../map/dom.js";
import { loadPlotly } from "../../map/plotly.js";
import { saveButtons, slide } from "../../map/save.js";

export class Figures {
  constructor() {
    Object.assign(this, { root: element("div", "eq-lesson-figures"), panels: [], figures: [] });
    new ResizeObserver(() => this.redraw()).observe(this.root);
    // The style sheet gives the text's colour a transition, which ends when the theme changes.
    this.root.ontransitionend = ({ propertyName }) => propertyName === "color" && this.redraw();
  }

  // `figures` are pairs of a title and a figure. Of several calls in one frame, the last is drawn.
  draw(figures, alongside) {
    Object.assign(this, { figures, alongside });
    this.redraw();
  }

  async redraw() {
    const Plotly = await loadPlotly();
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      if (!this.root.isConnected) return;
      this.alongside?.();
      this.alongside = null;
      while (this.panels.length > this.figures.length) {
        const { root, plot } = this.panels.pop();
        Plotly.purge(plot);
        root.remove();
      }
      while (this.panels.length < this.figures.length) this.panels.push(this.newPanel());
      this.panels.forEach(({ title }, i) => setText(title, this.figures[i][0]));
      this.panels.forEach(({ plot }, i) => this.plot(Plotly, plot, ...this.figures[i]));
    });
  }

  newPanel() {
    const [title, plot] = [element("strong"), Object.assign(element("div"), { role: "img" })];
    const saves = saveButtons("chart", () => slide(plot, title.textContent));
    const top = element("div", "eq-top", title, saves);
    const root = element("section", "eq-panel", top, element("div", "eq-lesson-plot", plot));
    this.root.append(root);
    return { title, plot, root };
  }

  plot(Plotly, target, title, figure) {
    const { clientWidth: width, clientHeight: height } = target.parentElement;
    const { data, layout } = structuredClone(figure); // Plotly writes into what it is given
    const theme = themeOf(this.root);
    const size = width > 600 ? 16 : width > 340 ? 13 : 12;
    Object.assign(layout, { width, height, font: { color: theme.text, family: theme.font, size } });
    target.ariaLabel = title;
    Plotly.react(target, data, layout, { ...this.config, displayModeBar: false });
  }
}
