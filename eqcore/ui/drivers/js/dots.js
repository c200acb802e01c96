// Each driver in view as a dot that drives its own route, as slowly as the roads' times say.

import { Cars } from "../../map/cars.js";
import { penFor } from "../../map/dom.js";
import { minutesOf, namedNodes } from "./routes.js";

const GOLDEN = 0.618034; // spreads any subset of the drivers evenly over their trips
const BRISK = 1.5; // times the pace of Explore's cars
const NAME = { height: 8, letter: 3, letters: 12 }; // pixels that are left to a junction's name
const INK = "#10151c";
const still = matchMedia("(prefers-reduced-motion: reduce)");

export class Dots extends Cars {
  shares = []; // by driver: how much of the trip's time has passed

  drive(seconds) {
    const { drivers, times } = this.traffic;
    this.pace ??= BRISK * this.minutesASecond();
    const minutes = still.matches ? 0 : seconds * this.pace;
    this.cars = drivers.map(({ route, changed }, i) => {
      // A road that takes no time is still driven along, in a small part of the trip.
      const least = minutesOf(route, times) / route.length / 4 || 1;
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
    const pen = penFor(this.canvas, drawing.view);
    const radius = Math.max(2.4, Math.min(4.5, drawing.full * 0.33, 45 / Math.sqrt(cars.length)));
    const style = getComputedStyle(this.canvas);
    const [pink, green] = ["--changed", "--own"].map((name) => style.getPropertyValue(name));
    const { own, drivers } = traffic;
    this.drawRoute(pen, drivers[own].route, green);
    Object.assign(pen, { strokeStyle: INK, lineWidth: 1 });
    for (const car of cars) if (!car.changed) this.drawDot(pen, car, radius, "#fff");
    for (const car of cars) if (car.changed) this.drawDot(pen, car, radius + 0.7, pink);
    this.uncover(pen, namedNodes(drivers[own].route, drawing.outline));
    pen.lineWidth = 2;
    this.drawDot(pen, cars[own], 7.5, green);
  }

  drawRoute(pen, route, colour) {
    const { drawing, aside } = this;
    pen.beginPath();
    for (const link of route) drawing.trace(pen, link, aside[link]);
    Object.assign(pen, { lineCap: "round", lineJoin: "round" });
    for (const [strokeStyle, lineWidth] of [[INK, 5], [colour, 3]]) {
      Object.assign(pen, { strokeStyle, lineWidth }).stroke();
    }
  }

  drawDot(pen, { link, share }, radius, colour) {
    const { drawing, aside } = this;
    if (!drawing.shows(link)) return;
    const [x, y] = drawing.along(link, share, aside[link]);
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }

  // Traffic passes under the junctions' names.
  uncover(pen, names) {
    pen.globalCompositeOperation = "destination-out";
    for (const [node, name] of names) {
      const width = NAME.height + NAME.letter * (Math.min(name.length, NAME.letters) - 1);
      pen.beginPath();
      pen.ellipse(...this.drawing.node(node), width, NAME.height, 0, 0, 2 * Math.PI);
      pen.fill();
    }
    pen.globalCompositeOperation = "source-over";
  }
}
