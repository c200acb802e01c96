// Puts the explorer's state on the stage: an answer, or a frame of the iterations.

import { setText } from "../../map/dom.js";
import { narrowed, picturesOf } from "./pictures.js";
import { keyOf } from "./stops.js";
import { sentence } from "./story.js";

export const CALM = matchMedia("(prefers-reduced-motion: reduce)");

const SEARCHING =
  "The solver is looking for the equilibrium, where no driver can gain by switching routes. The maps show its guesses.";

export class Scene {
  constructor(explorer) {
    // `shown` is the last answer that was ready. It stays in view until the next one is.
    Object.assign(this, { explorer, stage: explorer.stage, shown: null, subject: [] });
  }

  draw(theme) {
    const { answers, iterations, view, moved, mode, map, root } = this.explorer;
    const { stage } = this;
    const { player } = iterations;
    const ready = answers.get(this.explorer.stop);
    if (ready) this.shown = { answer: ready, answers };
    const answer = this.shown?.answer;
    const before = this.explorer.before && answers.get(this.explorer.before);
    const playing = mode === "iterations" && Boolean(player.recording);
    const { show } = this.explorer;
    const which = playing ? -1 : this.explorer.which; // the iterations have only the flows of all
    const [now, then] = [answer, before].map((each) => each && narrowed(each, which));
    const cars = (view.cars ?? (CALM.matches ? "off" : "on")) === "on";

    if (playing) this.setFrame(player.state);
    else
      this.setAnswer(
        answer,
        before,
        { show, which, from: view.from, compare: view.compare, overloads: moved === "mu" },
        cars,
      );
    stage.maps.draw(theme);

    const words = playing ? this.frameWords(player) : this.answerWords(now, then, ready, which);
    stage.setWords({ ...words, footer: answer?.footer ?? "" });
    stage.setNotices(now?.notices ?? []);
    stage.figures.draw(answer?.stop ?? this.explorer.stop, now?.figures, then?.figures, view.stages);
    stage.mode.set(mode);
    stage.where.hidden = !view.stages;
    stage.show.set(playing ? "all" : show);
    stage.class.set(map.classes[which]?.name ?? "");
    stage.compare.set(playing ? "now" : (view.compare ?? "now"));
    stage.cars.set(cars);
    setText(stage.pin, view.pin ? "Unpin" : "Pin");
    iterations.replay.set(Boolean(view.replay));
    const dragging = Boolean(this.explorer.inHand);
    iterations.draw(theme, map.chartTheme, { playing, dragging, hopeless: ready && !ready.flows });
    root.classList.toggle("eq-waiting", !ready && !playing);

    // What is on screen, for tests and benchmarks.
    Object.assign(root.dataset, {
      mode: playing ? "iterations" : "answer",
      stop: ready && !playing ? keyOf(ready.stop) : "",
      recording: player.recording?.id ?? "",
      at: player.frame?.at ?? "",
      ended: Boolean(player.recording) && player.ended,
      links: map.outline.count,
      marks: stage.maps.marks.length,
      zoom: stage.maps.camera.zoom.toFixed(2),
    });
  }

  // Working out a picture costs as much as drawing it, so that is done only for a new subject.
  isNew(...parts) {
    const [old, subject] = [this.subject, [this.stage.maps.outline, ...parts]];
    this.subject = subject;
    return subject.length !== old.length || subject.some((part, i) => part !== old[i]);
  }

  setFrame(state) {
    if (!this.isNew(state)) return;
    this.stage.maps.set(parked(picturesOf(this.explorer.map, { show: "all" }, { state })), {
      clickable: true,
    });
  }

  setAnswer(answer, before, view, cars) {
    if (!this.isNew(answer, before, cars, ...Object.values(view))) return;
    const { answers, stops, map, source } = this.explorer;
    const side = (each, from) => {
      return each
        ? { state: from.state(each), demand: each.stop.demand, name: stops.describe(each.stop) }
        : { state: null, name: "" };
    };
    const pictures = picturesOf(
      map,
      view,
      side(answer, this.shown?.answers),
      before && side(before, answers),
    );
    this.stage.maps.set(cars ? pictures : parked(pictures), {
      marks: answer?.marks,
      clickable: source.live || view.show === "where",
      ease: !CALM.matches,
    });
  }

  frameWords({ recording, frame }) {
    const about = `${this.explorer.stops.describe(this.explorer.stop)} · ${frame.caption}`;
    return { title: recording.title, caption: frame.caption, sentence: SEARCHING, about };
  }

  answerWords(answer, before, ready, which) {
    const { answers, stops, stop, view, moved } = this.explorer;
    const map = narrowed(this.explorer.map, which);
    const whose = which < 0 ? "" : ` · class ${map.name}`;
    const compared = before && (view.compare || view.pin);
    const since = compared
      ? ` · ${view.pin ? "pinned" : "before"}: ${stops.describe(before.stop)}`
      : "";
    const solving = answers.trouble || answers.waiting || `Solving ${stops.describe(stop)}…`;
    return {
      title: answer?.title ?? "",
      caption: ready ? ready.proof + since : solving,
      sentence: answer?.figures ? sentence(answer, before?.figures, moved, stops, map) : "",
      about: answer ? stops.describe(answer.stop) + whose + since : "",
    };
  }
}

const parked = (pictures) => pictures.map((picture) => ({ ...picture, traffic: null }));
