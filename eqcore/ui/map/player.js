// Play, pause, step, pace and scrub over the frames of a recording.

import { unpack } from "./decode.js";
import { button, element, relabel } from "./dom.js";
import { readView } from "./view.js";

// Milliseconds: the least for one frame, and the least for a whole recording.
const PACES = {
  slow: { label: "Slow", frame: 400, recording: 8000 },
  normal: { label: "Normal", frame: 60, recording: 3200 },
  fast: { label: "Fast", frame: 20, recording: 800 },
  latest: { label: "Latest", frame: 0, recording: 0 },
};
const GROWING_FRAMES = 30; // how long a recording of unknown length is taken to be

export class Player {
  stretch = 1; // how many times slower than usual each pace is

  constructor({ onChange, onChoice }) {
    Object.assign(this, { onChange, frames: [], at: -1, playing: true, growing: false, spent: 0 });
    const chosen = (act) => () => {
      act();
      this.parked = false;
      this.settle();
      onChoice();
    };
    this.toggle = button(
      "pause",
      "Pause",
      chosen(() => this.playOrPause()),
    );
    this.toggle.classList.add("eq-main");
    this.scrubber = element("input", "eq-scrubber");
    Object.assign(this.scrubber, { type: "range", min: 0, ariaLabel: "Frame" });
    this.scrubber.oninput = chosen(() => this.hold(+this.scrubber.value));
    this.menu = element("select", "eq-pace");
    this.menu.ariaLabel = "Pace";
    for (const [name, pace] of Object.entries(PACES)) this.menu.add(new Option(pace.label, name));
    this.menu.value = "normal";
    this.menu.onchange = chosen(() => (this.playing ||= this.pace === "latest"));
    this.root = element(
      "div",
      "eq-player",
      button(
        "replay",
        "Restart",
        chosen(() => this.restart()),
      ),
      button(
        "chevron_left",
        "Step back",
        chosen(() => this.hold(this.index - 1)),
      ),
      this.toggle,
      button(
        "chevron_right",
        "Step",
        chosen(() => this.hold(this.index + 1)),
      ),
      this.scrubber,
      element("label", "", element("span", "eq-soft", "Pace"), this.menu),
    );
    const view = readView();
    this.pace = view.get("pace");
    this.heldAt = view.has("at") && Number.isFinite(+view.get("at")) ? +view.get("at") : null;
  }

  get pace() {
    return this.menu.value;
  }

  set pace(name) {
    if (Object.hasOwn(PACES, name)) this.menu.value = name;
  }

  // The place is kept as `at`, since frames may be thinned out while the recording grows.
  get index() {
    return Math.max(
      0,
      this.frames.findLastIndex((frame) => frame.at <= this.at),
    );
  }

  get frame() {
    return this.frames[this.index];
  }

  get ended() {
    return !this.growing && this.index >= this.frames.length - 1;
  }

  // Add the server's news to the recording in hand. False if something sent before never arrived.
  take(news, growing) {
    const fresh = news.id !== this.recording?.id;
    if (fresh && !news.links) return false;
    const known = [...(fresh ? [] : this.frames), ...news.frames];
    const frames = news.kept.map((at) => known.find((frame) => frame.at === at));
    const missing = frames.indexOf(undefined);
    if (missing === 0) return false;
    if (fresh) {
      const { capacity, freeFlow } = news.links;
      this.links = { ...news.links, capacity: unpack(capacity), freeFlow: unpack(freeFlow) };
    }
    this.recording = news;
    growing ||= missing > 0;
    this.load(missing > 0 ? frames.slice(0, missing) : frames, { growing, fresh });
    if (this.heldAt !== null && !growing) {
      this.hold(frames.findLastIndex((frame) => frame.at <= this.heldAt));
      this.heldAt = null;
      this.settle();
    }
    return missing < 0;
  }

  drop() {
    this.recording = null;
    this.stop();
    this.load([], { growing: false, fresh: true });
  }

  // What the server must know to send only what is new.
  get held() {
    return { recording: this.recording?.id, at: this.frames.at(-1)?.at ?? -1 };
  }

  // The pace and the place, as the address spells them.
  get spelled() {
    return {
      pace: this.pace === "normal" ? undefined : this.pace,
      at: this.playing ? undefined : this.frame?.at,
    };
  }

  // The links at the present frame.
  get state() {
    const { frame } = this;
    if (frame !== this.unpacked?.frame) {
      this.unpacked = frame && {
        ...this.links,
        frame,
        flows: unpack(frame.flows),
        times: unpack(frame.times),
      };
    }
    return this.unpacked ?? null;
  }

  load(frames, { growing, fresh }) {
    Object.assign(this, { frames, growing });
    if (fresh) this.restart();
    this.settle(!fresh);
  }

  restart() {
    Object.assign(this, { at: this.frames[0]?.at ?? -1, playing: true, spent: 0 });
  }

  replay() {
    this.restart();
    this.settle();
  }

  // While the maps show something else, a parked player keeps to the latest frame.
  park(parked) {
    if (parked === this.parked) return;
    this.parked = parked;
    this.settle();
  }

  hold(index) {
    this.at = this.frames[Math.max(0, Math.min(this.frames.length - 1, index))]?.at ?? -1;
    this.playing = false;
  }

  // The frame need not have arrived yet.
  pauseAt(at) {
    Object.assign(this, { at, playing: false });
    this.settle();
  }

  playOrPause() {
    if (this.ended || this.parked) this.restart();
    else this.playing = !this.playing;
  }

  // Show the present state, and time the next frame unless that is `alreadyTimed`.
  settle(alreadyTimed = false) {
    const last = this.frames.length - 1;
    if (this.parked || (this.playing && this.pace === "latest"))
      this.at = this.frames[last]?.at ?? -1;
    if (!alreadyTimed) this.stop();
    if (this.playing && this.index < last && !this.timer) {
      const pace = PACES[this.pace];
      const remaining = Math.max(last, this.growing ? GROWING_FRAMES : 0) - this.index;
      const [frame, whole] = [this.stretch * pace.frame, this.stretch * pace.recording];
      const delay = Math.max(frame, (whole - this.spent) / remaining);
      this.timer = setTimeout(() => {
        this.spent += delay;
        this.at = (this.frames.find((frame) => frame.at > this.at) ?? this.frame).at;
        this.settle();
      }, delay);
    }
    if (this.playing && !this.ended && !this.parked) relabel(this.toggle, "pause", "Pause");
    else relabel(this.toggle, "play_arrow", "Play");
    Object.assign(this.scrubber, { max: Math.max(0, last), value: this.index });
    this.scrubber.ariaValueText = this.frame?.caption ?? "";
    this.onChange();
  }

  stop() {
    clearTimeout(this.timer);
    this.timer = null;
  }
}
