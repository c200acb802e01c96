// What only the browser knows or can do: its address, leaving the page, and the clipboard.

import { element, textButton } from "./dom.js";
import { allHeard } from "./messenger.js";
import { sleep } from "./requests.js";
import { writeView } from "./view.js";

// The Draw page puts its own function here, since it saves a change only after a pause.
export const inHand = { drawing: () => null };

const told = new Set();

const ERRANDS = {
  async tell(key, { setStateValue }) {
    if (told.has(key)) return;
    told.add(key);
    // A page that has left is never heard, so the wait has an end.
    for (let waited = 0; waited < 5000 && !allHeard(); waited += 50) await sleep(50);
    writeView();
    const home = new URL(".", document.baseURI).href;
    setStateValue("place", { home, fragment: location.hash.slice(1), drawing: inHand.drawing() });
  },

  go(target) {
    location.assign(new URL(`./${target}`, document.baseURI));
  },

  offer(link, { parentElement }) {
    if (parentElement.querySelector("input")?.value === link) return;
    const box = Object.assign(element("input"), {
      value: link,
      readOnly: true,
      ariaLabel: "The link",
      onfocus: () => box.select(),
    });
    const copy = textButton("Copy", async () => {
      copy.textContent = (await copied(box)) ? "Copied" : "Press Ctrl-C";
    });
    parentElement.querySelector(".eq-link")?.remove();
    parentElement.append(element("div", "eq-link", box, copy));
  },
};

export function update(component) {
  const [errand, text] = JSON.parse(new TextDecoder().decode(component.data));
  ERRANDS[errand](text, component);
}

async function copied(box) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return true;
  } catch {
    // A page that comes over plain HTTP, as in most classrooms, has no `navigator.clipboard`.
    return document.execCommand("copy");
  }
}
