// What lies under the marks, on a canvas: the land, and edges too many to be elements.
import { h } from "../dom.js";

const [SEA, LAND, BORDER] = ["#e4eef6", "#fbfaf6", "#c9cfd4"];
const LINES_PER_STROKE = 200; // one long path of crossing lines is far slower to paint

export class Backdrop {
  element = h("canvas");

  constructor(land) {
    this.land = land;
  }

  /** `crowd` holds edges, and `points` each node's place on the screen. */
  paint(viewport, crowd, points) {
    const ratio = devicePixelRatio;
    Object.assign(this.element, { width: viewport.width * ratio, height: viewport.height * ratio });
    const pen = this.element.getContext("2d");
    pen.scale(ratio, ratio);
    if (this.land) this.#paintLand(pen, viewport);
    const globalAlpha = Math.min(Math.max(8 / Math.sqrt(crowd.length), 0.04), 0.4);
    Object.assign(pen, { strokeStyle: "#6b7a8a", lineWidth: 1 / ratio, globalAlpha });
    for (let first = 0; first < crowd.length; first += LINES_PER_STROKE) {
      pen.beginPath();
      for (const { source, target } of crowd.slice(first, first + LINES_PER_STROKE)) {
        const [start, end] = [points.get(source), points.get(target)];
        pen.moveTo(start.x, start.y);
        pen.lineTo(end.x, end.y);
      }
      pen.stroke();
    }
  }

  #paintLand(pen, viewport) {
    const [origin, unit] = [0, 1].map((at) => viewport.toScreen({ x: at, y: at }));
    const scale = unit.x - origin.x;
    pen.fillStyle = SEA;
    pen.fillRect(0, 0, viewport.width, viewport.height);
    Object.assign(pen, { fillStyle: LAND, strokeStyle: BORDER, lineWidth: 1 / devicePixelRatio });
    for (const ring of this.land) {
      pen.beginPath();
      for (let at = 0; at < ring.length; at += 2)
        pen.lineTo(origin.x + scale * ring[at], origin.y + scale * ring[at + 1]);
      pen.closePath();
      pen.fill();
      pen.stroke();
    }
  }
}
