// The equilibria that the browser holds for one network and settings. Each travels once.

import { decode, expand } from "../../map/decode.js";
import { sleep, trouble } from "../../map/requests.js";
import { AXES, keyOf } from "./stops.js";

const HELD_LINKS = 8_000_000; // over all answers and classes, at six bytes each
const ASKED_AT_ONCE = 30;
const UNPACKED = 4; // answers
const PACKED = ["flows", "times", "trip", "trips", "byCar"];

// What an answer has for all vehicles, and again for each class.
const vehicles = ({ flows, trip, trips, byCar }) => ({
  flows: expand(flows),
  trip: expand(trip),
  trips: trips && expand(trips), // between zones, only where people choose
  byCar: byCar && expand(byCar),
});

export class Answers {
  constructor(source, settings, links, onNews) {
    Object.assign(this, {
      source,
      settings,
      links,
      onNews,
      held: new Map(),
      needed: [],
      ahead: [],
      trouble: "",
    });
    const numbers = links.freeFlow.length * (1 + links.classNames.length);
    this.room = Math.max(8, Math.floor(HELD_LINKS / numbers));
    this.unpacked = new Map();
  }

  get(stop) {
    return this.held.get(keyOf(stop));
  }

  // The links of an answer, as the maps take them.
  state(answer) {
    if (!answer?.flows) return null;
    const { freeFlow, widest, margins, unit, capacities, classNames } = this.links;
    const state = this.unpacked.get(answer) ?? {
      ...vehicles(answer),
      classes: answer.classes.map((own, i) => ({ name: classNames[i], ...vehicles(own) })),
      times: expand(answer.times),
      capacity: capacities[answer.stop.mu === null ? "own" : "set"],
      queues: answer.stop.mu === 0,
      freeFlow,
      widest,
      margins,
      unit,
    };
    this.unpacked.delete(answer);
    this.unpacked.set(answer, state);
    if (this.unpacked.size > UNPACKED) this.unpacked.delete(this.unpacked.keys().next().value);
    return state;
  }

  // The `needed` stops jump the server's queue. Those `ahead` are solved when it has time.
  want(needed, ahead) {
    Object.assign(this, { needed, ahead: ahead.slice(0, this.room / 2) });
    const missing = needed.filter((stop) => !this.get(stop)).map(keyOf);
    const wanted = new Set([...needed, ...this.ahead].map(keyOf));
    const outdated = this.asking && !this.asking.keys.every((key) => wanted.has(key));
    if (outdated || missing.some((key) => !this.asking?.urgent.includes(key)))
      this.asking?.cancel.abort();
    this.fetching ??= this.fetchAll().finally(() => (this.fetching = null));
  }

  stop() {
    this.want([], []);
  }

  async fetchAll() {
    for (;;) {
      const missing = (stops) =>
        stops.filter((stop) => !this.get(stop)).map((stop) => [keyOf(stop), stop]);
      const urgent = [...new Map(missing(this.needed)).keys()];
      const stops = [...new Map(missing([...this.needed, ...this.ahead])).values()].slice(
        0,
        ASKED_AT_ONCE,
      );
      // An empty list tells the server to drop what was asked for before.
      if (!stops.length && (this.asking?.keys ?? []).every((key) => this.held.has(key))) break;
      this.asking = { urgent, keys: stops.map(keyOf), cancel: new AbortController() };
      try {
        const listed = stops.map((stop) => AXES.map((axis) => stop[axis]));
        const question = { settings: this.settings, stops: listed, urgent: urgent.length };
        const news = await this.source.ask("answers", question, this.asking.cancel.signal);
        for (const [place, answer] of news.answers) this.keep(stops[place], answer);
        Object.assign(this, { trouble: "", waiting: news.waiting });
        this.onNews();
      } catch (error) {
        if (error.name === "AbortError") continue;
        this.trouble = trouble(error);
        this.onNews();
        await sleep(2000);
      }
    }
    this.asking = null;
  }

  keep(stop, answer) {
    for (const part of [answer, ...(answer.classes ?? [])])
      for (const name of PACKED) if (part[name]) part[name] = decode(part[name], Int16Array);
    this.held.set(keyOf(stop), { ...answer, stop });
    if (this.held.size <= this.room) return;
    const wanted = new Set([...this.needed, ...this.ahead].map(keyOf));
    this.held.delete([...this.held.keys()].find((key) => !wanted.has(key)));
  }
}
