// The question that a student answers before they see anything.

import { element } from "../../map/dom.js";
import { notebook } from "./notebook.js";

export function predictionForm(lesson, { question, choices, right }, onAnswer) {
  const reply = Object.assign(element("div"), { role: "status" });
  const options = choices.map(([words, comment], place) => {
    const input = Object.assign(element("input"), { type: "radio", name: "prediction" });
    const respond = () =>
      reply.replaceChildren(feedback(place === right, place === right ? "Yes." : "Not so.", comment));
    input.checked = notebook.prediction(lesson) === words;
    if (input.checked) respond();
    input.onchange = () => {
      notebook.setPrediction(lesson, words);
      respond();
      onAnswer();
    };
    return element("label", "eq-check", input, words);
  });
  return element("fieldset", "eq-prediction", element("legend", "", question), ...options, reply);
}

// `right` is null for a remark that is neither praise nor blame.
export function feedback(right, lead, words) {
  const mood = right === null ? "" : right ? "eq-right" : "eq-wrong";
  return element("div", `eq-feedback ${mood}`, element("b", "", lead), ` ${words}`);
}
