// A lesson's exercise. Whatever is typed is kept at once; the server alone knows the answer.

import { element, textButton } from "../../map/dom.js";
import { why } from "../../map/requests.js";
import { notebook, readNumber } from "./notebook.js";
import { feedback } from "./prediction.js";
import { ask } from "./server.js";

export class ExerciseForm {
  constructor({ name, seed, exercise: { question, unit } }) {
    Object.assign(this, { lesson: name, seed, unit });
    this.input = Object.assign(element("input", "eq-field"), { maxLength: 30, autocomplete: "off" });
    this.input.value = notebook.answer(seed, name);
    this.input.oninput = () => {
      notebook.setAnswer(seed, name, this.input.value);
      this.reply.replaceChildren();
    };
    this.reply = Object.assign(element("div"), { role: "status" });
    const check = Object.assign(textButton("Check", null), { type: "submit" });
    const box = element("label", "", `Your answer (${unit})`, this.input);
    const kind = seed
      ? `Homework, with the numbers of seed ${seed}. Hand it in under “Homework”.`
      : "Practice. If your lecturer gave you a seed, enter it under “Homework”.";
    this.root = element("form", "eq-exercise", element("p", "eq-soft", kind));
    this.root.append(element("p", "", question), element("div", "eq-answer-row", box, check));
    this.root.append(this.reply);
    this.root.onsubmit = (event) => {
      event.preventDefault();
      this.check();
    };
    if (this.input.value) this.check();
  }

  async check() {
    const { lesson, seed } = this;
    const typed = this.input.value;
    const given = readNumber(typed);
    const say = (...parts) => typed === this.input.value && this.reply.replaceChildren(...parts);
    if (given === null) return say(feedback(null, "Type a number,", "such as 1250 or 12.5."));
    try {
      const { right, words, working } = await ask("check", { lesson, given, ...(seed && { seed }) });
      const lead = right ? "Right." : `Not ${given}.`;
      const shown = element("details", "", element("summary", "", "Show the working"), working);
      say(feedback(right, lead, words), working ? shown : "");
    } catch (error) {
      say(feedback(null, why(error), "Your answer is kept. Check it again later."));
    }
  }
}
