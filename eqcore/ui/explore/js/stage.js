// The middle of the page: a sentence, the two maps with their switches, and the figures.

import { Camera } from "../../map/camera.js";
import { checkbox, choices, element, setText, textButton } from "../../map/dom.js";
import { Maps } from "../../map/maps.js";
import { Figures } from "./story.js";

export class Stage {
  // `on` has a function for each thing that the visitor can do here.
  constructor(source, on) {
    this.on = on;
    this.title = element("h4");
    this.caption = element("span", "eq-caption");
    this.sentence = element("p", "eq-sentence");
    this.fatal = element("div", "eq-fatal-place");
    this.notices = element("div", "eq-notices");
    const about = () => `${this.title.textContent} · ${this.about}`;
    this.maps = new Maps(Camera.named("explore"), {
      onChange: on.change,
      onClick: on.click,
      onFull: on.full,
      about,
    });
    this.mode = choices("The maps show", { answer: "Answer", iterations: "Iterations" }, on.mode);
    const shows = { all: "All trips", where: "Destinations", trip: "One trip" };
    this.show = choices("Whose flows", shows, on.show);
    this.where = this.show.root.querySelector("[value=where]");
    this.class = classMenu(on.class);
    this.compare = choices(
      "Compare",
      { now: "Now", change: "Change", both: "Side by side" },
      on.compare,
    );
    this.pin = textButton("Pin", on.pin);
    this.pin.title =
      "Compare every later setting with this one, and not with the start of the last drag";
    this.cars = checkbox("Cars", on.cars);
    this.figures = new Figures();
    this.footer = element("div", "eq-soft eq-footer");
    const switches = [this.show.root, this.class.root, this.compare.root, this.pin, this.cars.root];
    if (source.live) switches.unshift(this.mode.root);
    this.root = element(
      "div",
      "eq-answer",
      element("div", "eq-heading", this.title, this.caption),
      this.sentence,
      this.fatal,
      element("div", "eq-switches", ...switches),
      this.maps.root,
      element("div", "eq-notice-place", this.notices),
      this.figures.root,
      this.footer,
    );
  }

  // Each notice has a sentence, and the changes that mend it by the label of their button.
  setNotices(notices) {
    const listed = JSON.stringify(notices);
    if (listed === this.listed) return;
    this.listed = listed;
    const rows = notices.map(({ text, fatal, mends }) => {
      const buttons = Object.entries(mends).map(([label, changes]) =>
        textButton(label, () => this.on.mend(changes)),
      );
      return element(
        "div",
        fatal ? "eq-notice eq-fatal" : "eq-notice",
        element("span", "", text),
        ...buttons,
      );
    });
    // With no answer there is no story to tell, and the reason takes the sentence's place.
    this.fatal.replaceChildren(...rows.filter((_, i) => notices[i].fatal));
    this.notices.replaceChildren(...rows.filter((_, i) => !notices[i].fatal));
  }

  setWords({ title, caption, sentence, about, footer }) {
    this.about = about;
    for (const [name, text] of Object.entries({ title, caption, sentence, footer }))
      setText(this[name], text);
  }
}

// It is on the page only for a network that has classes. All vehicles together have the name "".
function classMenu(onChoice) {
  const menu = Object.assign(element("select", "eq-text-button"), { ariaLabel: "Vehicle class" });
  menu.onchange = () => onChoice(menu.value);
  const root = element("span", "eq-class");
  const offer = (names) => {
    const options = names.map((name) => new Option(name, name));
    menu.replaceChildren(new Option("All vehicles", ""), ...options);
    root.replaceChildren(...(names.length ? [menu] : []));
  };
  return { root, offer, set: (name) => menu.value !== name && (menu.value = name) };
}
