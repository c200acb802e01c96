// The fields of the selected junction, road or trips, beside it on the sheet.

import { button, checkbox, element, setText } from "../../map/dom.js";
import { between } from "./edits.js";
import { roomBeside } from "./layout.js";

const FIELDS = {
  junctions: { name: "Name" },
  roads: { time: "Time t (minutes)", capacity: "Capacity (trips)" },
  trips: { trips: "Trips" },
};
const ADVICE = {
  junctions: "Shift-drag moves it.",
  roads:
    "Such as 45, f/100 or 10 + f/50, where f is the flow. With a capacity, 45 grows as the road fills.",
  trips: "How many want to make this trip.",
};

export class Card {
  constructor(editor) {
    Object.assign(this, { editor, root: element("div", "eq-fields"), inputs: {} });
    Object.assign(this.root, { hidden: true, role: "group", ariaLabel: "The selected part" });
  }

  open(selected) {
    const { editor } = this;
    this.root.hidden = !selected;
    if (!selected) return this.root.replaceChildren();
    const { part } = selected;
    this.inputs = {};
    const fields = Object.entries(FIELDS[part]).map(([name, words]) => {
      const input = (this.inputs[name] = element("input"));
      Object.assign(input, { maxLength: editor.sheet.size.text, spellcheck: false });
      input.placeholder = name === "capacity" ? "no limit" : "";
      input.oninput = () => editor.change({ [name]: input.value }, selected);
      input.onkeydown = ({ key, isComposing }) => {
        if (key === "Enter" && !isComposing) editor.select(null);
      };
      return element("label", "", element("span", "eq-soft", words), input);
    });
    this.title = element("strong");
    this.advice = element("div", "eq-soft eq-advice");
    this.twoWay = checkbox("Two-way", (two_way) => editor.change({ two_way }));
    const reverse = button("swap_horiz", "Reverse", () => {
      const { start, end } = editor.drawing[part][selected.place];
      editor.change({ start: end, end: start });
    });
    const tools = { junctions: [], roads: [this.twoWay.root, reverse], trips: [reverse] }[part];
    const remove = button("delete", "Delete", () => editor.remove());
    const top = element("div", "eq-top", this.title, ...tools, remove);
    this.root.dataset.of = part;
    this.root.replaceChildren(top, element("div", "eq-inputs", ...fields), this.advice);
    this.placed = false;
  }

  focus() {
    const [input] = Object.values(this.inputs);
    input.focus({ preventScroll: true });
    input.select();
  }

  draw(drawing, { part, place }, lacks, sheet) {
    const values = drawing[part][place];
    for (const [name, input] of Object.entries(this.inputs)) {
      if (input.value !== values[name]) input.value = values[name];
    }
    this.twoWay.set(values.two_way);
    setText(this.title, part === "junctions" ? "Junction" : between(drawing, values));
    const lack = lacks.find((each) => each.part === part && each.place === place);
    setText(this.advice, lack?.words ?? ADVICE[part]);
    this.advice.classList.toggle("eq-wrong", Boolean(lack));
    if (!this.placed) this.place(sheet.boxes[part][place], sheet);
  }

  // Only once, so that it holds still under the typing.
  place(anchor, { root, size, boxes }) {
    const scale = root.clientWidth / size.width;
    const own = { width: this.root.offsetWidth / scale, height: this.root.offsetHeight / scale };
    const { x, y } = roomBeside(anchor, own, boxes.junctions, size);
    this.root.style.left = `${(100 * (x - own.width / 2)) / size.width}%`;
    this.root.style.top = `${(100 * (y - own.height / 2)) / size.height}%`;
    this.placed = true;
  }
}
