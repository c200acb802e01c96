// Explore as a whole. The browser owns the sliders, and tells Streamlit where they came to rest.

import { unpack } from "../../map/decode.js";
import { element, themeOf } from "../../map/dom.js";
import { Messenger } from "../../map/messenger.js";
import { Outline } from "../../map/outline.js";
import { sleep, trouble } from "../../map/requests.js";
import { noteView, readView } from "../../map/view.js";
import { Answers } from "./answers.js";
import { Controls } from "./controls.js";
import { Destinations } from "./destinations.js";
import { Iterations } from "./iterations.js";
import { narrowed } from "./pictures.js";
import { CALM, Scene } from "./scene.js";
import { SERVER } from "./server.js";
import { Stage } from "./stage.js";
import { AXES, isMultistage, keyOf, stopFrom, Stops } from "./stops.js";

const REST_AFTER = 150; // milliseconds, so that a run of key presses is one move
const LONGEST_PLAY = 6000; // of iterations that nobody asked to watch: then the answer shows
const PLANE_LINKS = 10_000; // on a larger network, only the lines through the stop are solved ahead

let explorer;

// The page mounts a place for each of the explorer's `parts`, and a feed of settings.
export function update({ data, parentElement, setTriggerValue }) {
  if (!parentElement.isConnected) return;
  const news = JSON.parse(new TextDecoder().decode(data));
  explorer ??= new Explorer(SERVER);
  if (news.place) explorer.enter(news.place, parentElement);
  else explorer.hear(news, setTriggerValue);
}

export function leave() {
  setTimeout(() => {
    if (!explorer?.controls.root.isConnected) explorer?.messenger.forget();
    explorer?.plan();
  });
}

export class Explorer {
  constructor(source) {
    const view = readView();
    const oneOf = (name, words) => (words.includes(view.get(name)) ? view.get(name) : undefined);
    const heldStop = (name) => {
      const stop = stopFrom(view.get(name));
      return stop && source.holds(stop) ? stop : null;
    };
    this.view = {
      show: oneOf("show", ["all", "trip", "where"]), // left open, it follows the slider in hand
      compare: oneOf("compare", ["change", "both"]),
      class: view.get("class") ?? undefined,
      stages: oneOf("stages", ["on"]), // are δ and η on offer?
      from: view.get("from") ?? undefined,
      pin: heldStop("pin"),
      cars: oneOf("cars", ["on", "off"]),
      replay: oneOf("replay", ["on"]),
    };
    Object.assign(this, {
      source,
      moved: oneOf("moved", AXES),
      since: heldStop("since"),
      inHand: null,
    });
    const choose =
      (name, spell = (value) => value) =>
      (value) => {
        this.view[name] = spell(value);
        if (["show", "compare", "class"].includes(name)) this.setMode("answer");
        this.plan();
      };
    this.messenger = new Messenger();
    this.controls = new Controls({
      onMove: (changes, inHand) => this.move(changes, inHand),
      onRest: () => this.restSoon(),
      onScenario: (stop, axis) => this.scenario(stop, axis),
      onStages: (on) => this.offerStages(on),
    });
    this.stage = new Stage(source, {
      change: () => this.redraw(),
      click: (place) => this.click(place),
      full: (place) => this.controls.lendSliders(place),
      mode: (mode) => this.chooseMode(mode),
      show: choose("show"),
      compare: choose("compare", (value) => (value === "now" ? undefined : value)),
      class: choose("class", (name) => name || undefined),
      pin: choose("pin", () => (this.view.pin ? null : this.stop)),
      cars: choose("cars", (on) => (on ? "on" : "off")),
      mend: (changes) => this.mend(changes),
    });
    this.iterations = new Iterations(source, {
      onChange: () => this.redraw(),
      onChoice: () => {
        this.setMode("iterations");
        this.plan();
      },
      onMethod: (method) => {
        this.method = method;
        this.play();
        this.tell();
      },
      onReplay: choose("replay", (on) => (on ? "on" : undefined)),
    });
    this.stage.maps.camera.listeners.push(() => this.note());
    this.root = element("div", "eq-live eq-explore", this.stage.root, this.iterations.root);
    // A change of theme reaches this element only as a change of colour.
    this.root.ontransitionend = CALM.onchange = () => this.redraw();
    this.scene = new Scene(this);
    this.parts = { controls: this.controls.root, stage: this.root, switch: this.controls.stages.root };
  }

  enter(place, parent) {
    if (this.parts[place].parentNode !== parent) parent.append(this.parts[place]);
    if (place === "stage" && this.map) this.stage.maps.setOutline(this.map.outline);
    this.plan();
  }

  hear(news, send) {
    if (this.messenger.hear(news, send)) this.follow(news);
  }

  // Show what `setup` in ../explorer.py describes.
  follow(news) {
    const { settings, stop } = news;
    const otherNetwork = settings.network !== this.settings?.network;
    const otherSettings = !this.isCurrent(settings);
    // While the visitor is ahead of the server, its word on the sliders is out of date.
    if (!otherNetwork && (this.inHand || !this.messenger.heard)) return this.redraw();
    if (otherNetwork && this.settings)
      Object.assign(this, {
        since: null,
        moved: undefined,
        view: { ...this.view, pin: null, from: undefined },
      });
    Object.assign(this, { settings, stop, method: news.method, usualRoutes: news.usualRoutes });
    if (otherSettings || AXES.some((axis) => this.stops.place(stop, axis) < 0)) {
      this.stops = new Stops(news.stops, news.ownMu, news.ownCurve);
      this.stops.include(stop);
    }
    if (isMultistage(stop)) this.view.stages = "on";
    if (otherSettings) this.load(settings, otherNetwork);
    this.plan();
  }

  async load(settings, otherNetwork) {
    this.answers?.stop();
    this.iterations.stop();
    this.answers = null;
    if (otherNetwork) this.map = this.scene.shown = null;
    // A link to a chosen view opens on that view. Any other opens on the solver at work.
    const chosen = this.view.show ?? this.view.compare ?? this.view.class ?? this.moved;
    if (this.iterations.player.heldAt !== null) this.setMode("iterations");
    else if ((otherNetwork && !chosen) || this.view.replay) this.play();
    else this.setMode("answer");
    while (!this.map && this.isCurrent(settings)) {
      try {
        const map = await this.source.ask("map", { settings });
        if (settings.network !== this.settings.network) return;
        this.map = { ...map, outline: new Outline(map.outline), freeFlow: unpack(map.freeFlow) };
        for (const part of [this.map, ...map.classes]) part.trips = unpack(part.trips);
        this.stage.maps.setOutline(this.map.outline);
        this.stage.class.offer(map.classes.map(({ name }) => name));
        if (!map.classes.some(({ name }) => name === this.view.class)) this.view.class = undefined;
      } catch (error) {
        this.stage.setNotices([{ text: trouble(error), fatal: true, mends: {} }]);
        await sleep(2000);
      }
    }
    if (!this.isCurrent(settings)) return;
    const { freeFlow, widest, margins, unit, capacities, classes } = this.map;
    const scaled = (packed) =>
      unpack(packed).map((capacity) => capacity * (+settings.capacity || 1));
    const links = {
      freeFlow,
      widest,
      margins,
      unit,
      classNames: classes.map(({ name }) => name),
      capacities: { own: scaled(capacities.own), set: scaled(capacities.set) },
    };
    this.answers = new Answers(this.source, settings, links, () => this.plan());
    this.plan();
  }

  isCurrent(settings) {
    return JSON.stringify(settings) === JSON.stringify(this.settings);
  }

  move(changes, inHand) {
    clearTimeout(this.resting);
    const stop = { ...this.stop, ...changes };
    if (keyOf(stop) === keyOf(this.stop)) return;
    if (!this.inHand) this.since = this.stop;
    // On the plane, the story is about the axis along which the dot has come further.
    const travel = (axis) =>
      Math.abs(this.stops.place(stop, axis) - this.stops.place(this.since, axis));
    const moved = inHand === "plane" ? (travel("mu") > travel("gamma") ? "mu" : "gamma") : inHand;
    Object.assign(this, { stop, inHand, moved, mustFit: false });
    this.iterations.stop();
    this.setMode("answer");
    this.plan();
  }

  restSoon() {
    clearTimeout(this.resting);
    this.resting = setTimeout(() => {
      if (!this.inHand) return;
      this.inHand = null;
      if (this.view.replay) this.play();
      this.tell();
    }, REST_AFTER);
  }

  jump(stop, changes) {
    Object.assign(this, { stop, inHand: null });
    this.stops.include(stop);
    if (this.view.replay) this.play();
    else this.setMode("answer");
    this.tell(changes);
  }

  scenario(stop, moved) {
    Object.assign(this, { moved, since: this.stops.start, mustFit: stop.mu === 0 });
    Object.assign(this.view, { show: undefined, compare: undefined, pin: null });
    this.jump(stop, {
      capacity: null,
      objective: null,
      max_links: null,
      tab: null,
      routes: this.usualRoutes,
    });
  }

  mend(changes) {
    const others = { ...changes };
    const stop = { ...this.stop };
    for (const axis of AXES.filter((axis) => axis in changes)) {
      stop[axis] = changes[axis];
      delete others[axis];
    }
    this.jump(stop, others);
  }

  // Putting the two sliders away also turns them off, so that nothing hidden shapes the answer.
  offerStages(on) {
    this.view.stages = on ? "on" : undefined;
    if (on) return this.plan();
    if (this.view.show === "where") this.view.show = undefined;
    if (this.view.pin && isMultistage(this.view.pin)) this.view.pin = null;
    Object.assign(this, { since: null, moved: undefined });
    this.mend({ destination_noise: 0, mode_noise: 0 });
  }

  // What the left map shows of an answer.
  get show() {
    const show = this.view.show ?? { gamma: "trip", destination_noise: "where" }[this.moved];
    return !show || (show === "where" && !this.view.stages) ? "all" : show;
  }

  // The place of the class that is shown, or -1.
  get which() {
    return this.map.classes.findIndex(({ name }) => name === this.view.class);
  }

  click({ link, zone }) {
    if (this.show === "where" && this.mode === "answer") {
      this.view.from = new Destinations(narrowed(this.map, this.which)).nearest(zone);
      this.plan();
    } else if (link !== null) this.tell({ tab: "users", link: link + 1 });
  }

  tell(changes) {
    if (this.source.live)
      this.messenger.say({ ...this.stop, method: this.method, ...changes });
    this.plan();
  }

  setMode(wanted) {
    const mode = this.source.live ? wanted : "answer";
    clearTimeout(this.playing);
    Object.assign(this, { mode, playing: null, unasked: false });
    this.iterations.player.park(mode === "answer");
  }

  chooseMode(mode) {
    this.setMode(mode);
    if (mode === "iterations") this.iterations.player.replay();
    this.plan();
  }

  // Play the iterations, and then go back to the answer.
  play() {
    this.setMode("iterations");
    this.unasked = true;
    this.iterations.player.replay();
  }

  // The stop that the present one is set beside, if any.
  get before() {
    return this.view.pin ?? this.since ?? (this.view.compare ? this.stops.start : null);
  }

  // Ask for what the present state needs.
  plan() {
    const { answers, stop, iterations } = this;
    this.redraw();
    this.note();
    if (!answers) return;
    if (!this.root.isConnected) {
      answers.stop();
      return iterations.stop();
    }
    const stages = Boolean(this.view.stages);
    const wholePlane = !this.source.live || (this.map.outline.count <= PLANE_LINKS && !stages);
    answers.want(
      this.before ? [stop, this.before] : [stop],
      this.stops.ahead(stop, this.inHand, { wholePlane, stages }),
    );
    const answer = answers.get(stop);
    if (this.mustFit && answer && this.messenger.heard) {
      this.mustFit = false;
      const lighter = answer.notices
        .flatMap(({ mends }) => Object.values(mends))
        .find((changes) => changes.demand);
      if (lighter && !answer.flows) {
        this.since = { ...this.stops.start, ...lighter };
        return this.mend(lighter);
      }
    }
    if (answer && !answer.flows) {
      iterations.stop();
      return this.setMode("answer");
    }
    // The answer comes first, unless the maps are waiting for the iterations.
    if (!this.inHand && (answer || this.mode === "iterations")) {
      iterations.start(
        answers.settings,
        stop,
        this.method,
        this.stops.describe(stop).replaceAll(" = ", " "),
      );
    }
  }

  // Also from the other tabs, so that a link or a project made there keeps this one's view.
  note() {
    if (!this.stop) return;
    noteView(() => {
      const { pace, at } = this.iterations.player.spelled;
      const [pin, since] = [this.view.pin, this.since].map((stop) =>
        stop ? keyOf(stop) : undefined,
      );
      const place = {
        // With no server to write them before the #, γ and μ go after it.
        ...(!this.source.live && { gamma: this.stop.gamma, mu: this.stop.mu ?? "own" }),
        view: this.stage.maps.camera.spelled,
        pace,
        at: this.root.isConnected && this.mode === "iterations" ? at : undefined,
      };
      const view = { ...place, ...this.view, pin, since, moved: this.moved };
      return this.controls.root.isConnected && view;
    });
  }

  redraw() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      if (!this.stops) return;
      const markOf = (stop) => this.answers?.get(stop)?.mark ?? "";
      // The maps measure the page, so they go before anything that would have it laid out anew.
      if (this.root.isConnected && this.answers) this.draw(themeOf(this.root));
      this.controls.draw(this.stops, this.stop, markOf, Boolean(this.view.stages));
    });
  }

  draw(theme) {
    const { player } = this.iterations;
    if (this.unasked && player.recording && this.answers.get(this.stop)) {
      const toAnswer = () => this.chooseMode("answer");
      if (player.ended) this.setMode("answer");
      else if (!this.view.replay) this.playing ??= setTimeout(toAnswer, LONGEST_PLAY);
    }
    this.scene.draw(theme);
  }
}
