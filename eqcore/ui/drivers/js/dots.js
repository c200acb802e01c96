// Each driver in view as a dot that drives its own route, as slowly as the roads' times say.

import { Cars } from "../../map/cars.js";
import { penFor } from "../../map/dom.js";

const GOLDEN = 0.618034; // spreads any subset of the drivers evenly over their trips
const BRISK = 1.5; // times the pace of Explore's cars
const NAME = 16; // pixels around a junction that are left to its name
const still = matchMedia("(prefers-reduced-motion: reduce)");

export class Dots extends Cars {
  shares = []; // by driver: how much of the trip's time has passed

  drive(seconds) {
    const { drivers, times } = this.traffic;
    this.pace ??= BRISK * this.minutesASecond();
    const minutes = still.matches ? 0 : seconds * this.pace;
    this.cars = drivers.map(({ route, changed }, i) => {
      // A road that takes no time is still driven along, in a small part of the trip.
      const least = route.reduce((sum, link) => sum + times[link], 0) / route.length / 4 || 1;
      const legs = route.map((link) => Math.max(least, times[link]));
      const whole = legs.reduce((sum, leg) => sum + leg, 0);
      this.shares[i] = ((this.shares[i] ?? i * GOLDEN) + minutes / whole) % 1;
      let [left, leg] = [this.shares[i] * whole, 0];
      while (leg < legs.length - 1 && left > legs[leg]) left -= legs[leg++];
      return { link: route[leg], share: Math.min(1, left / legs[leg]), changed };
    });
  }

  draw() {
    const { drawing, aside, cars, traffic } = this;
    if (still.matches && this.drawn?.traffic === traffic && this.drawn.aside === aside) return;
    this.drawn = { traffic, aside };
    const { tail, head, labelled } = drawing.outline;
    const pen = penFor(this.canvas, drawing.view);
    const radius = Math.max(2, Math.min(4, drawing.full * 0.3, 40 / Math.sqrt(cars.length)));
    const mark = getComputedStyle(this.canvas).getPropertyValue("--changed");
    Object.assign(pen, { strokeStyle: "#10151c", lineWidth: 1 });
    for (const changed of [false, true]) {
      pen.fillStyle = changed ? mark : "#fff";
      for (const car of cars) {
        if (car.changed !== changed || !drawing.shows(car.link)) continue;
        const [x, y] = drawing.along(car.link, car.share, aside[car.link]);
        const ends = [tail[car.link], head[car.link]].map((node) => drawing.node(node));
        if (labelled && ends.some((end) => Math.hypot(end[0] - x, end[1] - y) < NAME)) continue;
        pen.beginPath();
        pen.arc(x, y, radius + 0.7 * changed, 0, 2 * Math.PI);
        pen.fill();
        pen.stroke();
      }
    }
  }
}
