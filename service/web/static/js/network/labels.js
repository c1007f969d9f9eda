// Places node labels where they cover neither each other nor a node. Those that find no room wait for a zoom.

const HEIGHT = 13;
const CHARACTER_WIDTH = 6.6;
const MOST_LABELS = 120;
const MOST_LABELS_IN_A_CROWD = 30;

/** Each spot has `at`, `radius`, `text` and `neighbours` (points); earlier spots choose first. Gives a point by spot. */
export function placeLabels(spots, viewport) {
  const inView = spots.filter(({ at }) => viewport.contains(at));
  const visible =
    inView.length > MOST_LABELS && inView.some(({ isMinor }) => !isMinor)
      ? inView.filter(({ isMinor }) => !isMinor)
      : inView;
  const marks = visible.slice(0, 5 * MOST_LABELS).map(({ at, radius, isMinor }) => ({
    x: at.x - radius,
    y: at.y - radius,
    width: 2 * radius,
    height: 2 * radius,
    isMinor,
  }));
  const [taken, minor] = [false, true].map((kind) => marks.filter(({ isMinor }) => isMinor === kind));
  const isClear = (box, others) => !others.some((other) => overlap(box, other));
  const fits = (box) =>
    viewport.contains(box) &&
    viewport.contains({ x: box.x + box.width, y: box.y + box.height }) &&
    isClear(box, taken);
  const places = new Map();
  for (const spot of visible.slice(0, visible === inView ? MOST_LABELS : MOST_LABELS_IN_A_CROWD)) {
    const boxes = candidates(spot).filter(fits);
    // A site's name matters more than the customer's dot that it may hide.
    const box = boxes.find((each) => isClear(each, minor)) ?? (!spot.isMinor && boxes[0]);
    if (!box) continue;
    taken.push(box);
    // The width is a guess, so a label is anchored at the side that faces its node.
    const anchor = ["end", "middle", "start"][box.side + 1];
    places.set(spot, {
      x: box.x + (box.width * (1 - box.side)) / 2,
      y: box.y + HEIGHT - 2.5,
      "text-anchor": anchor,
    });
  }
  return places;
}

/** Boxes round the node, those furthest from its edges first. */
function candidates({ at, radius, text, neighbours, isMinor }) {
  const width = text.length * CHARACTER_WIDTH * (isMinor ? 1 : 1.12);
  const bearings = neighbours.map(({ x, y }) => Math.atan2(y - at.y, x - at.x));
  const sides = [
    [0, -1],
    [1, 0],
    [0, 1],
    [-1, 0],
    [1, -1],
    [1, 1],
    [-1, -1],
    [-1, 1],
  ];
  const boxes = sides.map(([dx, dy]) => {
    const gap = radius + (dx && dy ? 1 : 3);
    const crowding = bearings.reduce(
      (most, bearing) => Math.max(most, Math.cos(bearing - Math.atan2(dy, dx))),
      0,
    );
    const [x, y] = [at.x + dx * (gap + width / 2) - width / 2, at.y + dy * (gap + HEIGHT / 2) - HEIGHT / 2];
    return { x, y, width, height: HEIGHT, crowding, side: dx };
  });
  return boxes.sort((a, b) => a.crowding - b.crowding);
}

const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
