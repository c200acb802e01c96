// Desire lines: straight from one zone to the others, each as wide as its share of the trips.

const LEAST_SHARE = 1e-4;
const LEAST_LINE = 0.012; // a smaller share has only its disc, or a city's lines would hide it
const FEW_ZONES = 40; // up to which every share has a line

// `desire` has the node `from`, and by zone a `share` of its trips and a `depth` along the shades.
export function paintDesire(pen, drawing, { from, share, depth }, shades, theme) {
  const { outline, view } = drawing;
  const zones = [...share.keys()].filter((zone) => share[zone] >= LEAST_SHARE);
  zones.sort((a, b) => share[a] - share[b]);
  const shade = (zone) => shades[Math.round(depth[zone] * (shades.length - 1))];
  const few = share.length <= FEW_ZONES;
  // The radius for all of the zone's trips. It is the same at every stop.
  const whole = Math.min(view.width, view.height) / (few ? 11 : 8);

  pen.lineCap = "round";
  for (const zone of zones) {
    if (!few && share[zone] < LEAST_LINE) continue;
    Object.assign(pen, { strokeStyle: shade(zone), lineWidth: 0.4 + 0.6 * whole * share[zone] });
    pen.beginPath();
    pen.moveTo(...drawing.node(from));
    pen.lineTo(...drawing.node(outline.zones[zone]));
    pen.stroke();
  }
  pen.lineCap = "butt";
  Object.assign(pen, { strokeStyle: theme.paper, lineWidth: 0.75 });
  for (const zone of zones.reverse()) {
    pen.fillStyle = shade(zone);
    pen.beginPath();
    const [x, y] = drawing.node(outline.zones[zone]);
    pen.arc(x, y, whole * Math.sqrt(share[zone]), 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}
