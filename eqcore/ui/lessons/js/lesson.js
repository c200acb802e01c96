// The frame of every lesson: the menu, the parts on the left, and the stage on the right.

import { choices, element, setText, textButton } from "../../map/dom.js";
import { noteView, readView } from "../../map/view.js";
import { ExerciseForm } from "./exercise.js";
import { HomeworkPanel } from "./homework.js";
import { notebook } from "./notebook.js";
import { predictionForm } from "./prediction.js";
import { Stage } from "./stage.js";

const PARTS = {
  predict: "Predict",
  why: "Explain",
  formula: "Formula",
  exercise: "Exercise",
  city: "On a map",
};

let frame;

export function update({ data, parentElement, setStateValue }) {
  if (!parentElement.isConnected) return;
  frame ??= new Frame();
  if (frame.root.parentElement !== parentElement) parentElement.append(frame.root);
  frame.update(JSON.parse(new TextDecoder().decode(data)), setStateValue);
}

class Frame {
  constructor() {
    this.stage = new Stage({ onRest: () => this.say(), onSkip: () => this.reveal() });
    this.homework = new HomeworkPanel({
      onSeed: (seed) => this.say({ seed }),
      onLesson: (lesson) => this.go(lesson, "exercise"),
      onForget: () => this.open(),
    });
    this.tabs = choices("Parts of this lesson", PARTS, (part) => this.showPart(part));
    this.tabs.root.classList.add("eq-lesson-tabs");
    this.menu = Object.assign(element("nav", "eq-lesson-menu"), { ariaLabel: "Lessons" });
    this.question = element("h2");
    this.form = element("div", "eq-lesson-form");
    this.onward = element("div", "eq-lesson-onward");
    this.proseRule = element("style");
    const head = element("div", "eq-lesson-head", this.question, this.homework.root);
    this.root = element("div", "eq-lesson", this.proseRule, this.menu, head, this.tabs.root);
    this.root.append(this.form, this.onward, this.stage.root);
    this.revealed = new Set(); // lessons that were opened without a prediction
  }

  update(news, send) {
    const before = this.news;
    // While the modules load, updates can overtake each other.
    if (news.session === before?.session && news.serial < before.serial) return;
    Object.assign(this, { news, send });
    const arrived = news.visit !== before?.visit;
    if (arrived) {
      this.wanted = { lesson: news.name, seed: news.seed };
      this.nextPart = readView().get("part");
    }
    // An answer to our own message must not move a slider that has since been dragged on.
    if (arrived || news.name !== before.name) this.open();
    else if (news.seed !== before.seed) this.makeForms();
    this.homework.set(news);
    this.showPart(this.part);
  }

  open() {
    const { name, question, prepared } = this.news;
    if (prepared) this.revealed.add(name);
    this.drawMenu();
    setText(this.question, question);
    this.makeForms();
    this.stage.set(this.news, this.begun);
    this.showPart(this.nextPart);
    this.nextPart = null;
    this.root.closest("[data-testid=stMain]")?.scrollTo(0, 0);
  }

  drawMenu() {
    const { name, titles, chapters } = this.news;
    const links = new Map(
      titles.map(([lesson, title], place) => {
        const link = this.link(lesson, element("b", "", place + 1), ` ${title}`);
        return [lesson, Object.assign(link, { ariaCurrent: lesson === name ? "page" : null })];
      }),
    );
    const groups = chapters.map(([chapter, lessons]) =>
      element("div", "", element("span", "", chapter), ...lessons.map((lesson) => links.get(lesson))),
    );
    this.menu.replaceChildren(...groups);
  }

  makeForms() {
    const { name, prediction } = this.news;
    this.forms = {
      predict: predictionForm(name, prediction, () => this.reveal()),
      exercise: new ExerciseForm(this.news).root,
    };
  }

  get begun() {
    return this.revealed.has(this.news.name) || notebook.prediction(this.news.name) !== null;
  }

  reveal() {
    this.revealed.add(this.news.name);
    this.stage.reveal();
    this.showPart(this.part);
  }

  // A part that is asked for too early waits, since it could give the prediction away.
  showPart(wanted) {
    const { begun } = this;
    const part = (this.part = begun && Object.hasOwn(PARTS, wanted) ? wanted : "predict");
    this.tabs.set(part);
    for (const tab of this.tabs.root.children) tab.disabled = !begun && tab.value !== "predict";
    setText(this.proseRule, `.st-key-lesson .st-key-prose-${this.news.name}-${part}{display:flex}`);
    const form = this.forms[part] ?? null;
    if (this.form.firstChild !== form) this.form.replaceChildren(...(form ? [form] : []));
    const place = `${this.news.name} ${part} ${begun}`;
    if (this.onward.dataset.place !== place) {
      this.onward.dataset.place = place;
      this.onward.replaceChildren(begun ? this.wayOn() : "");
    }
    noteView(() => this.root.isConnected && { part: part === "predict" ? undefined : part });
  }

  wayOn() {
    const after = (list, item) => list[list.indexOf(item) + 1];
    const part = after(Object.keys(PARTS), this.part);
    if (part) return textButton(`Next: ${PARTS[part]}`, () => this.showPart(part));
    const titles = new Map(this.news.titles);
    const lesson = after([...titles.keys()], this.news.name);
    const link = lesson
      ? this.link(lesson, `Next lesson: ${titles.get(lesson)}`)
      : Object.assign(element("a", "", "Next: drivers who learn"), { href: "drivers" });
    return Object.assign(link, { className: "eq-text-button" });
  }

  // A real link, so that it can be copied or opened in a new tab.
  link(lesson, ...words) {
    const link = element("a", "", ...words);
    const aim = () => {
      const { seed } = this.wanted;
      link.href = `?${new URLSearchParams(seed ? { lesson, seed } : { lesson })}`;
    };
    aim();
    link.onpointerenter = link.onfocus = aim;
    link.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.go(lesson);
    };
    return link;
  }

  go(lesson, part = "predict") {
    if (lesson === this.news.name) this.showPart(part);
    else this.nextPart = part;
    this.say({ lesson });
  }

  // Have the page write the address. One lesson's controls mean nothing to another.
  say(changes = {}) {
    Object.assign(this.wanted, changes);
    const controls = this.wanted.lesson === this.news.name ? this.stage.controls.unusual : {};
    this.send("address", { ...controls, ...this.wanted, _said: Date.now() });
  }
}
