// Tells Streamlit what to write into the address, again and again until it has heard.

const SAY_AGAIN = 1500; // milliseconds
const waiting = new Set();

// Does the server know all that the visitor has changed?
export const allHeard = () => !waiting.size;

export class Messenger {
  constructor() {
    Object.assign(this, { unheard: null, said: 0 });
  }

  get heard() {
    return !this.unheard;
  }

  // False for news that later news has overtaken, as can happen while the modules load.
  hear(news, send) {
    if (news.session === this.news?.session && news.serial < this.news.serial) return false;
    Object.assign(this, { news, send });
    if (news.heard === this.unheard?.number) this.forget();
    return true;
  }

  say(changes) {
    this.unheard = {
      changes: { ...this.unheard?.changes, ...changes },
      number: `${Date.now()}-${++this.said}`,
    };
    waiting.add(this);
    this.repeat();
  }

  repeat() {
    clearTimeout(this.timer);
    this.send("set", this.unheard);
    this.timer = setTimeout(() => this.repeat(), SAY_AGAIN);
  }

  forget() {
    clearTimeout(this.timer);
    waiting.delete(this);
    this.unheard = null;
  }
}
