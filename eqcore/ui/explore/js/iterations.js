// The right-hand column: the chosen method, solving the present stop in the background.

import { Charts } from "../../map/charts.js";
import { checkbox, element, setText } from "../../map/dom.js";
import { Player } from "../../map/player.js";
import { sleep, trouble } from "../../map/requests.js";
import { curveOf, progressCharts } from "./progress.js";
import { AXES } from "./stops.js";

const EARLIER_RUNS = 2;
const CROSSING =
  "With hard limits the curves can cross: flows that still exceed a capacity are cheaper than any real answer.";

export class Iterations {
  constructor(source, { onChange, onChoice, onMethod, onReplay }) {
    Object.assign(this, { source, onChange, earlier: [], run: null });
    this.player = new Player({ onChange, onChoice });
    this.charts = new Charts();
    this.menu = Object.assign(element("select", "eq-pace"), { ariaLabel: "Method" });
    this.menu.onchange = () => onMethod(this.menu.value);
    this.replay = checkbox("Play the iterations after every move", onReplay);
    this.status = Object.assign(element("div", "eq-status"), { role: "status" });
    this.note = element("div", "eq-soft");
    this.crossing = element("div", "eq-soft");
    const head = element("div", "eq-top", element("strong", "", "Solver"));
    const parts = [this.status, this.note, this.charts.root, this.crossing];
    this.root = element("aside", "eq-method", head, ...parts);
    if (!source.live) return; // it has one method's curves, and no frames to play
    head.append(this.menu);
    head.after(this.player.root, this.replay.root);
  }

  // `name` is how a later run's legend will call this one.
  start(settings, stop, method, name) {
    const question = { settings, stop: AXES.map((axis) => stop[axis]), method };
    const key = JSON.stringify(question);
    if (key === this.run?.key) return;
    this.stop(true);
    this.run = { key, name, settings, network: settings.network, news: null };
    this.earlier = this.earlier.filter(
      (run) => run.key !== key && run.network === settings.network,
    );
    this.follow(this.run, question);
  }

  stop(another = false) {
    const { run, player } = this;
    const curve = curveOf(player.frames);
    if (run && curve.x.length)
      this.earlier.unshift({ ...run, curve: { ...curve, name: run.name } });
    this.earlier.length = Math.min(this.earlier.length, EARLIER_RUNS + 1);
    if (run && (!run.news || run.news.again) && !another)
      this.source.ask("stop", { settings: run.settings }).catch(() => {});
    this.run = null;
    if (run) player.drop();
  }

  async follow(run, question) {
    for (let again = 0.01; again && run === this.run; await sleep(1000 * again)) {
      try {
        const news = await this.source.ask("iterations", { ...question, held: this.player.held });
        if (run !== this.run) return;
        // The server starts a solve anew if a busy browser was silent for too long.
        const { playing, at } = this.player;
        const whole = !news.recording || this.player.take(news.recording, Boolean(news.again));
        if (!whole) this.player.drop();
        if (!playing && this.player.playing) this.player.pauseAt(at);
        [run.news, again] = [news, whole ? news.again : 0.05];
      } catch (error) {
        [run.news, again] = [{ waiting: trouble(error) }, 2];
      }
      this.onChange();
    }
  }

  // The charts keep step with the maps while those play, and otherwise grow as fast as the solve.
  draw(theme, chartTheme, { playing, dragging, hopeless }) {
    const { player, charts } = this;
    const news = this.run?.news;
    const idle = hopeless ? "There is nothing to converge to." : "Starts when the slider rests.";
    charts.root.style.visibility = this.crossing.style.visibility = hopeless ? "hidden" : "";
    const methods = JSON.stringify([news?.methods, news?.method]);
    if (news?.methods && methods !== this.listed) {
      this.listed = methods;
      this.menu.replaceChildren(...news.methods.map(([name, title]) => new Option(title, name)));
      this.menu.value = news.method;
    }
    setText(
      this.status,
      this.run ? news?.waiting || player.recording?.status || news?.error || "Starting…" : idle,
    );
    setText(this.note, news?.note ?? "");
    if (player.recording) setText(this.crossing, player.links.queues ? CROSSING : "");
    this.root.classList.toggle("eq-idle", !player.recording);
    charts.paused = dragging; // a chart takes as long to draw as both maps
    if (!player.recording || dragging) return;
    const frames = playing ? player.frames.slice(0, player.index + 1) : player.frames;
    const drawn = [
      player.recording.id,
      frames.at(-1).at,
      player.frames.at(-1).at,
      theme.text,
      this.root.clientWidth,
      innerHeight,
    ].join();
    if (drawn === this.drawn) return;
    this.drawn = drawn;
    const earlier = this.earlier.slice(0, EARLIER_RUNS).map((run) => run.curve);
    charts.set(
      progressCharts(player.frames, earlier, chartTheme),
      chartTheme.config,
      player.recording.id,
    );
    charts.draw(frames, theme);
  }
}
