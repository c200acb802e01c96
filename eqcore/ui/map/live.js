// The live map as a whole: takes the server's updates, and asks for what is missing.

import { Camera } from "./camera.js";
import { Charts } from "./charts.js";
import { unpack } from "./decode.js";
import { element, setText, themeOf } from "./dom.js";
import { Maps } from "./maps.js";
import { Outline } from "./outline.js";
import { Player } from "./player.js";
import { noteView } from "./view.js";

const ASK_AGAIN = 3000; // milliseconds, after a question that got no answer

// By name, so that zoom and pace outlast anything that makes Streamlit mount it anew.
const lives = new Map();

// Each map is two components: a stage on which it stands, and a feed that shows nothing.
export function update({ data, parentElement, setTriggerValue }, Kind = Live) {
  if (!parentElement.isConnected) return;
  const news = JSON.parse(new TextDecoder().decode(data));
  if (!lives.has(news.name)) lives.set(news.name, new Kind(news.name));
  const live = lives.get(news.name);
  if (news.stage) live.enter(parentElement);
  else live.update(news, setTriggerValue);
}

export function leave({ parentElement }) {
  // Streamlit may also run an early update's clean-up late, with the map still on the page.
  setTimeout(() => {
    for (const live of lives.values()) {
      if (live.parent === parentElement && !parentElement.isConnected) live.leave();
    }
  });
}

export class Live {
  constructor(name, Traffic) {
    const note = () => this.noteView();
    this.maps = new Maps(Camera.named(name), {
      Traffic,
      onChange: () => this.redraw(),
      onClick: (what) => this.send("click", what),
      about: () => [this.title.textContent, this.caption.textContent].filter(Boolean).join(" · "),
    });
    this.maps.camera.listeners.push(() => this.parent && note());
    this.player = new Player({ onChange: () => this.redraw(true), onChoice: note });
    this.charts = new Charts();
    this.title = element("h4");
    this.caption = element("span", "eq-caption");
    this.status = element("span", "eq-status");
    this.status.role = "status";
    const heading = element("div", "eq-heading", this.title, this.caption, this.status);
    this.root = element("div", "eq-live", heading, this.maps.root, this.player.root);
    this.root.append(this.charts.root);
    new ResizeObserver(() => this.redraw(true)).observe(this.root);
  }

  enter(stage) {
    if (this.parent === stage) return;
    this.parent = stage;
    if (this.maps.outline) this.maps.camera.frame(this.maps.outline);
    stage.append(this.root);
    if (this.data?.again) this.ask(50);
    this.redraw(true);
    this.noteView();
  }

  update(data, setTriggerValue) {
    // While the modules load, updates can overtake each other.
    const overtaken = data.session === this.data?.session && data.serial < this.data.serial;
    if (overtaken) return;
    Object.assign(this, { send: setTriggerValue, data });
    if (data.outline && data.outline.id !== this.maps.outline?.id) {
      this.maps.setOutline(new Outline(data.outline));
      this.drop();
    }
    let whole = data.outlineId === this.maps.outline?.id;
    if (whole) {
      this.shown = data;
      this.layers = data.layers.map((layer) => {
        const unpacked = (name) => layer[name] && unpack(layer[name]);
        return { ...layer, colour: unpacked("colour"), width: unpacked("width") };
      });
      if (data.recording) whole = this.take(data.recording);
      else if (!data.again) this.drop(); // while a new run waits, the old one stays in view
    }
    clearTimeout(this.asking);
    if (!whole || data.again) this.ask(whole ? 1000 * data.again : 50);
    this.redraw(true);
    this.noteView();
  }

  take(news) {
    const whole = this.player.take(news, Boolean(this.data.again));
    if (this.player.recording === news)
      this.charts.set(this.data.charts, this.data.config, news.id);
    return whole;
  }

  drop() {
    this.player.drop();
    this.charts.set([]);
  }

  ask(delay) {
    this.asking = setTimeout(() => {
      if (!this.root.isConnected) return;
      this.send("want", { outline: this.maps.outline?.id, ...this.player.held });
      this.ask(ASK_AGAIN);
    }, delay);
  }

  leave() {
    this.parent = null;
    this.root.remove();
    this.player.stop();
    clearTimeout(this.asking);
  }

  redraw(chartsToo = false) {
    this.chartsAreStale ||= chartsToo;
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      if (this.root.isConnected && this.layers) this.draw();
    });
  }

  pictures() {
    const { state } = this.player;
    return this.layers.map((layer) => ({ layer, state, pins: this.shown.pins }));
  }

  draw() {
    const { player, data, shown } = this;
    const { recording } = player;
    const theme = themeOf(this.root);
    this.maps.set(this.pictures(), shown);
    this.maps.draw(theme);
    setText(this.title, recording?.title ?? "");
    setText(this.caption, player.frame?.caption ?? "");
    setText(this.status, data.waiting || (recording?.status ?? ""));
    this.root.classList.toggle("eq-waiting", Boolean(data.waiting));
    player.root.style.visibility = recording ? "" : "hidden";
    if (this.chartsAreStale) this.charts.draw(player.frames.slice(0, player.index + 1), theme);
    this.chartsAreStale = false;
    // What is on screen, for tests and benchmarks.
    Object.assign(this.root.dataset, {
      recording: recording?.id ?? "",
      at: player.frame?.at ?? "",
      ended: Boolean(recording) && player.ended,
      links: this.maps.outline?.count ?? 0,
      marks: this.maps.marks?.length ?? 0,
      zoom: this.maps.camera.zoom.toFixed(2),
    });
  }

  noteView() {
    noteView(() => this.parent && { view: this.maps.camera.spelled, ...this.player.spelled }, this);
  }
}
