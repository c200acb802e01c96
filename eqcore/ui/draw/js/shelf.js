// Which drawing is open, and how drawings come and go: the store, files and the page's address.

import { decode } from "../../map/decode.js";
import { Messenger } from "../../map/messenger.js";
import { Refusal, sleep, trouble, why } from "../../map/requests.js";
import { saveFile } from "../../map/save.js";
import { blank } from "./edits.js";
import { fileOf, Saver } from "./saver.js";
import { ask, visitor } from "./server.js";

const MAX_FILE_BYTES = 250_000;

export class Shelf {
  constructor({ onOpen, onNews }) {
    Object.assign(this, { onOpen, onNews, messenger: new Messenger(), note: "", turn: 0 });
    this.saver = new Saver(() => {
      if (this.file?.copied) {
        this.file.copied = false;
        this.note = "Another tab changed this drawing, so your changes are saved as a copy.";
        this.name(this.file.key);
      }
      onNews();
    });
  }

  get state() {
    if (this.saver.unsent.has(this.file)) return this.saver.trouble ? "Not saved" : "Saving…";
    return this.file.seen ? "Saved" : "";
  }

  get warning() {
    const { trouble, cannotHold } = this.saver;
    const meanwhile = cannotHold ? "Keep this tab open." : "This browser holds your changes.";
    if (trouble) return `${trouble} ${meanwhile}`;
    const refused = "Your browser refuses cookies, so a reload loses your drawings. Download them.";
    return this.note || (visitor.owner ? refused : "");
  }

  // The page's news. On `arriving` from another page, the store may have changed.
  hear(news, send, arriving) {
    if (!this.messenger.hear(news, send)) return;
    visitor.owner = news.owner;
    if (arriving || (this.messenger.heard && news.drawing !== this.named)) {
      this.named = news.drawing;
      this.open(news.drawing);
    }
  }

  // With no key, the latest.
  async open(key) {
    const [turn, { saver }] = [++this.turn, this];
    const held = saver.held(key); // sending it may give it a new key
    await saver.flush();
    try {
      saver.stored = (await ask("list")).drawings;
      key = held?.key ?? key ?? saver.drawings[0]?.key;
      const unsent = saver.held(key);
      const opened = unsent || !key ? null : await ask("open", { key });
      if (turn !== this.turn) return;
      if (!key) return this.begin();
      const same = opened?.seen && opened.seen === this.file?.seen && key === this.file.key;
      this.remark = opened?.note; // a note that tells of no fault
      this.show(unsent ?? (same ? this.file : fileOf(opened)), key, this.remark);
    } catch (error) {
      if (turn !== this.turn) return;
      const unsent = saver.held(key ?? saver.drawings[0]?.key);
      if (unsent) return this.show(unsent, unsent.key);
      if (error instanceof Refusal) return this.begin(error.message);
      this.say(trouble(error));
      await sleep(2000);
      if (turn === this.turn) this.open(key);
    }
  }

  begin(note = "") {
    const names = this.saver.drawings.map(({ name }) => name);
    let number = 1;
    while (names.includes(`Drawing ${number}`)) number++;
    this.show(fileOf({ drawing: blank(`Drawing ${number}`) }), null, note);
  }

  show(file, key, note = "") {
    const changed = file !== this.file;
    Object.assign(this, { file, turn: this.turn + 1 });
    if (changed) this.onOpen(file.drawing);
    this.name(key);
    this.say(note);
  }

  keep(drawing) {
    this.turn++; // a drawing that is still on its way must not take this one's place
    this.file.drawing = drawing;
    this.saver.save(this.file);
    this.name(this.file.key);
    this.note = "";
  }

  name(key) {
    if (key === this.named) return;
    // Streamlit would add a step to the history, which Back could never pass: it would arrive at
    // an address with no drawing, and be sent on to the latest one again.
    if (key && !this.named && location.pathname.endsWith("/draw")) {
      const url = new URL(location.href);
      url.searchParams.set("drawing", key);
      history.replaceState(history.state, "", url);
    }
    this.messenger.say({ drawing: (this.named = key) });
  }

  say(note) {
    this.note = note;
    this.onNews();
  }

  async explore() {
    if (!this.file.seen) this.keep(this.file.drawing);
    await this.saver.flush();
    if (this.saver.unsent.has(this.file)) return;
    this.messenger.say({ drawing: this.file.key, explore: true });
  }

  async download() {
    const reply = await this.attempt("download", { drawing: this.file.drawing });
    if (reply) saveFile(reply.name, new Blob([decode(reply.content, Uint8Array)]));
  }

  async upload(chosen) {
    if (chosen.size > MAX_FILE_BYTES) {
      return this.say(`${chosen.name} is too large to be a drawing. Try the Network page.`);
    }
    const bytes = new Uint8Array(await chosen.arrayBuffer());
    const content = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    const opened = await this.attempt("upload", { name: chosen.name, content });
    if (!opened) return;
    this.show(fileOf(opened), this.named);
    this.keep(opened.drawing);
    this.say((this.remark = opened.note));
  }

  attempt(what, question) {
    return ask(what, question).catch((error) => this.say(why(error)));
  }
}
