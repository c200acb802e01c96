// The row above the sheet: which drawing, which tool, undo, files, and the way to Explore.

import { button, choices, element, setText, textButton } from "../../map/dom.js";

const TOOLS = { roads: "Roads", trips: "Trips", move: "Move" };

export class Toolbar {
  constructor(editor, longestName) {
    const { shelf } = editor;
    this.name = Object.assign(element("input", "eq-title"), {
      ariaLabel: "The drawing's name",
      maxLength: longestName,
      oninput: () => editor.record({ ...editor.drawing, name: this.name.value }, this.name),
    });
    this.menu = Object.assign(element("select", "eq-pace"), {
      ariaLabel: "Your drawings",
      onchange: () => shelf.open(this.menu.value),
    });
    const chooser = Object.assign(element("input"), { type: "file", accept: ".eqcore" });
    chooser.onchange = () => shelf.upload(chooser.files[0]).finally(() => (chooser.value = ""));
    this.tools = choices("Tool", TOOLS, (tool) => editor.use(tool));
    this.undo = button("undo", "Undo", () => editor.step("undo"));
    this.redo = button("redo", "Redo", () => editor.step("redo"));
    this.saved = element("span", "eq-soft eq-saved");
    this.explore = textButton("Open in Explore", () => shelf.explore());
    this.explore.classList.add("eq-onward");
    this.root = element(
      "div",
      "eq-toolbar",
      this.tools.root,
      this.undo,
      this.redo,
      this.name,
      this.saved,
      this.menu,
      textButton("New", () => shelf.begin()),
      button("folder_open", "Open a drawing from a file", () => chooser.click()),
      button("download", "Download the drawing", () => shelf.download()),
      this.explore,
    );
  }

  draw({ drawing, history, tool, shelf }, finished) {
    if (this.name.value !== drawing.name) this.name.value = drawing.name;
    this.tools.set(tool);
    this.undo.disabled = !history.past.length;
    this.redo.disabled = !history.future.length;
    this.explore.disabled = !finished;
    this.explore.title = finished ? "Move its sliders, ask what if, or publish it" : "Finish it first";
    setText(this.saved, shelf.state);
    const { drawings } = shelf.saver;
    if (this.listed !== (this.listed = JSON.stringify(drawings))) {
      const options = drawings.map(({ key, name }) => new Option(name, key));
      const heading = Object.assign(new Option("Your drawings", ""), { hidden: true });
      this.menu.replaceChildren(heading, ...options);
    }
    this.menu.value = "";
    this.menu.disabled = !drawings.length;
  }
}
