// What a student has written. The browser keeps it, so it outlives a reload and the server.
//
// Each entry has a key of its own, so that two tabs never undo each other's work. Later releases
// must go on reading the keys of version 1.

const PREFIX = "eqcore-lessons/1/";
const unsaved = new Map(); // what the browser refused to keep

function read(key) {
  if (unsaved.has(key)) return unsaved.get(key);
  try {
    return localStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

function write(key, text) {
  try {
    if (text) localStorage.setItem(PREFIX + key, text);
    else localStorage.removeItem(PREFIX + key);
    unsaved.delete(key);
  } catch {
    unsaved.set(key, text || null);
  }
}

function keys() {
  try {
    const ours = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return [...ours.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()];
  } catch {
    return [...unsaved.keys()];
  }
}

export const notebook = {
  name: () => read("name") ?? "",
  setName: (name) => write("name", name),
  prediction: (lesson) => read(`prediction/${lesson}`),
  setPrediction: (lesson, words) => write(`prediction/${lesson}`, words),
  answer: (seed, lesson) => read(`answer/${seed ?? ""}/${lesson}`) ?? "",
  setAnswer: (seed, lesson, typed) => write(`answer/${seed ?? ""}/${lesson}`, typed.trim()),
  forget: () => keys().forEach((key) => write(key, null)),

  // Those that have answers. "" stands for no seed.
  seeds() {
    const answers = keys().filter((key) => key.startsWith("answer/") && read(key));
    return [...new Set(answers.map((key) => key.split("/")[1]))].sort();
  },

  get lasts() {
    return ![...unsaved.values()].some(Boolean);
  },

  // The content of the file to hand in, which homework/file.py reads.
  handIn({ homework: { format, version }, seed, titles }) {
    const answers = titles
      .map(([lesson]) => [lesson, readNumber(this.answer(seed, lesson))])
      .filter(([, given]) => given !== null);
    return { format, version, name: this.name().trim(), seed, answers: Object.fromEntries(answers) };
  },
};

// A number as students type it, or null. A comma before three digits groups thousands, as it does
// in the questions, and any other comma is a decimal one.
export function readNumber(typed) {
  let text = typed.normalize("NFKC").trim().replace("−", "-").replace(/\s*%$/, "");
  if (/^[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$/.test(text)) text = text.replace(/[, ]/g, "");
  text = text.replace(",", ".");
  const plain = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
  return plain && Number.isFinite(+text) ? +text : null;
}
