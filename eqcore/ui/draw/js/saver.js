// Sends each change to the server's store. Until the server has it, the browser holds it, so that
// it outlasts a reload while the server is down or full.

import { why } from "../../map/requests.js";
import { ask } from "./server.js";

const UNSENT = "eqcore unsent drawing ";
const SAVE_AFTER = 400; // milliseconds
const AGAIN_AFTER = 3000;

const hex = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");

// A `file` is a drawing with its `key` in the store and the digest `seen` there last.
// Its `tab` tells the store which changes follow from each other.
export function fileOf({ drawing, key = `own-${hex()}`, seen = "" }) {
  return { drawing, key, seen, tab: hex() };
}

export class Saver {
  constructor(onNews) {
    Object.assign(this, { onNews, stored: [], trouble: "" });
    this.inherited = new Map(); // what earlier or other tabs left unsent, with its text
    try {
      for (const name of Object.keys(localStorage).filter((name) => name.startsWith(UNSENT))) {
        this.inherited.set(JSON.parse(localStorage[name]), localStorage[name]);
      }
    } catch {
      this.cannotHold = true;
    }
    this.unsent = new Set(this.inherited.keys());
    addEventListener("beforeunload", (event) => {
      if (this.cannotHold && this.unsent.size) event.preventDefault();
    });
  }

  // Their keys and names, the latest first.
  get drawings() {
    const unsent = [...this.unsent].map(({ key, drawing }) => ({ key, name: drawing.name }));
    const others = this.stored.filter(({ key }) => !unsent.some((each) => each.key === key));
    return [...unsent.reverse(), ...others];
  }

  held(key) {
    return [...this.unsent].findLast((file) => file.key === key);
  }

  save(file) {
    this.inherited.delete(file);
    this.unsent.add(file);
    this.hold(file);
    this.sendIn(SAVE_AFTER);
  }

  sendIn(delay) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), delay);
  }

  flush() {
    return (this.sending = Promise.resolve(this.sending).then(() => this.sendAll()));
  }

  async sendAll() {
    let trouble = "";
    // A tab that is still open has gone on since, and sends its own.
    for (const [file, text] of this.inherited) {
      if (localStorage[UNSENT + file.tab] !== text) this.unsent.delete(file);
    }
    for (const file of [...this.unsent]) {
      const { drawing } = file;
      try {
        const { key, seen, drawings } = await ask("save", file);
        Object.assign(file, { key, seen, copied: file.copied || key !== file.key });
        this.stored = drawings;
        if (file.drawing === drawing) this.unsent.delete(file);
        this.hold(file);
      } catch (error) {
        trouble = why(error);
        this.sendIn(AGAIN_AFTER);
      }
    }
    this.trouble = trouble;
    this.onNews();
  }

  hold(file) {
    try {
      if (this.unsent.has(file)) localStorage[UNSENT + file.tab] = JSON.stringify(file);
      else localStorage.removeItem(UNSENT + file.tab);
    } catch {
      this.cannotHold = true;
    }
  }
}
