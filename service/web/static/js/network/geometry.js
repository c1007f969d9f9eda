// The shapes of edges on the screen. A curve is three points: start, control and end.

const LANE_PIXELS = 17;

/** Gives edges between the same two nodes a lane each, counted from the straight line between them. */
export function assignLanes(edges) {
  const ordered = ({ source, target }) => source.id < target.id;
  const bundles = Map.groupBy(edges, (edge) => JSON.stringify([edge.source.id, edge.target.id].sort()));
  const lanes = new Map();
  for (const bundle of bundles.values()) {
    bundle.forEach((edge, index) =>
      lanes.set(edge, (index - (bundle.length - 1) / 2) * (ordered(edge) ? 1 : -1)),
    );
  }
  return lanes;
}

export function curveBetween(start, end, lane) {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const length = Math.hypot(dx, dy) || 1;
  const bend = (2 * lane * Math.min(LANE_PIXELS, length / 4)) / length;
  return [start, { x: (start.x + end.x) / 2 - dy * bend, y: (start.y + end.y) / 2 + dx * bend }, end];
}

export function pointOn([start, control, end], t) {
  const mix = (axis) => (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * end[axis];
  return { x: mix("x"), y: mix("y") };
}

const pair = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

export const linePath = ([start, , end]) => `M${pair(start)}L${pair(end)}`;
export const curvePath = ([start, control, end]) => `M${pair(start)}Q${pair(control)} ${pair(end)}`;

/** An arrowhead past the middle of a curve, pointing to its end (way 1) or its start (way -1). */
export function arrowPath(curve, way, size) {
  const t = 0.5 + 0.1 * way;
  const [at, ahead] = [pointOn(curve, t), pointOn(curve, t + 0.01 * way)];
  const angle = Math.atan2(ahead.y - at.y, ahead.x - at.x);
  const corner = (turn) =>
    pair({ x: at.x + size * Math.cos(angle + turn), y: at.y + size * Math.sin(angle + turn) });
  return `M${corner(0)}L${corner(2.3)}L${corner(-2.3)}Z`;
}

export function distanceToCurve(curve, point) {
  const STEPS = 6;
  let least = Infinity;
  for (let step = 0; step < STEPS; step++) {
    least = Math.min(
      least,
      distanceToSegment(pointOn(curve, step / STEPS), pointOn(curve, (step + 1) / STEPS), point),
    );
  }
  return least;
}

export function distanceToSegment(start, end, { x, y }) {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const t = Math.min(Math.max(((x - start.x) * dx + (y - start.y) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(start.x + t * dx - x, start.y + t * dy - y);
}
