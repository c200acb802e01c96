// The panel in which a student gives their name and seed, sees their answers and downloads them.

import { element, setText, textButton } from "../../map/dom.js";
import { saveFile } from "../../map/save.js";
import { notebook, readNumber } from "./notebook.js";

const KEPT = "This browser keeps your answers. The server does not: hand in the file.";
const NOT_KEPT = "This browser refuses to keep your answers. Download them before you leave.";

export class HomeworkPanel {
  constructor({ onSeed, onLesson, onForget }) {
    Object.assign(this, { onSeed, onLesson });
    this.name = Object.assign(element("input", "eq-field"), { required: true, pattern: ".*\\S.*" });
    this.name.oninput = () => notebook.setName(this.name.value);
    this.seed = Object.assign(element("input", "eq-field"), { autocapitalize: "off" });
    this.seed.onchange = () => {
      this.seed.value = this.seed.value.trim();
      if (this.seed.reportValidity()) onSeed(this.seed.value || null);
    };
    const download = textButton("Download my answers", () => this.download());
    const forget = textButton("Forget all", () => {
      if (!confirm("Remove your name, predictions and answers from this browser?")) return;
      notebook.forget();
      this.draw();
      onForget();
    });
    [this.list, this.others] = [element("div", "eq-homework-list"), element("div", "eq-answer-row")];
    this.note = element("div", "eq-soft");
    const fields = element(
      "div",
      "eq-answer-row",
      element("label", "", "Your name", this.name),
      element("label", "", "Seed", this.seed),
    );
    this.panel = element("div", "eq-homework", fields, this.list, this.others, this.note);
    this.panel.append(element("div", "eq-answer-row", download, forget));
    Object.assign(this.panel, { popover: "auto", role: "dialog", ariaLabel: "Homework" });
    this.panel.onbeforetoggle = ({ newState }) => newState === "open" && this.draw();
    this.button = Object.assign(textButton("", null), { popoverTargetElement: this.panel });
    this.root = element("div", "", this.button, this.panel);
  }

  set(news) {
    const changed = news.seed !== this.news?.seed;
    this.news = news;
    setText(this.button, news.seed ? `Homework · seed ${news.seed}` : "Homework");
    if (changed) this.draw();
  }

  draw() {
    const { seed, titles, homework } = this.news;
    Object.assign(this.name, { value: notebook.name(), maxLength: homework.longestName });
    Object.assign(this.seed, { value: seed ?? "", pattern: homework.seeds, title: homework.seedRule });
    const rows = titles.flatMap(([lesson, title], place) => {
      const typed = notebook.answer(seed, lesson);
      const given = readNumber(typed) ?? (typed ? "not a number" : "–");
      const open = textButton(`${place + 1} · ${title}`, () => {
        this.panel.hidePopover();
        this.onLesson(lesson);
      });
      return [open, element("span", "", given)];
    });
    this.list.replaceChildren(...rows);
    const others = notebook
      .seeds()
      .filter((other) => other !== (seed ?? ""))
      .map((other) => textButton(other || "no seed", () => this.onSeed(other || null)));
    this.others.replaceChildren(...(others.length ? ["You also have answers for", ...others] : []));
    setText(this.note, notebook.lasts ? KEPT : NOT_KEPT);
  }

  download() {
    if (!this.name.reportValidity() || !this.seed.reportValidity()) return;
    // The seed in the box, since the page may not have heard of it yet.
    const content = notebook.handIn({ ...this.news, seed: this.seed.value || null });
    const stem = ["homework", content.name, content.seed ?? ""].join(" ").match(/[\p{L}\p{N}]+/gu);
    const text = `${JSON.stringify(content, null, 2)}\n`;
    saveFile(`${stem.join("-").slice(0, 60)}.json`, new Blob([text], { type: "application/json" }));
  }
}
