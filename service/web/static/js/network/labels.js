// Places node labels where they cover neither each other nor a node. Those that find no room wait for a zoom.

const HEIGHT = 13;
const CHARACTER_WIDTH = 6.6;
const MOST_LABELS = 200;

/** Each spot has `at`, `text` and `neighbours` (points); earlier spots choose first. Gives a point or null each. */
export function placeLabels(spots, viewport) {
  const visible = spots.filter(({ at }) => viewport.contains(at));
  const taken = visible
    .slice(0, 5 * MOST_LABELS)
    .map(({ at }) => ({ x: at.x - 4, y: at.y - 4, width: 8, height: 8 }));
  const fits = (box) =>
    viewport.contains(box) &&
    viewport.contains({ x: box.x + box.width, y: box.y + box.height }) &&
    !taken.some((other) => overlap(box, other));
  const places = new Map();
  for (const spot of visible.slice(0, MOST_LABELS)) {
    const box = candidates(spot).find(fits);
    if (!box) continue;
    taken.push(box);
    places.set(spot, { x: box.x + box.width / 2, y: box.y + HEIGHT - 2.5 });
  }
  return spots.map((spot) => places.get(spot) ?? null);
}

/** Boxes round the node, those furthest from its edges first. */
function candidates({ at, text, neighbours }) {
  const width = text.length * CHARACTER_WIDTH;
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
    const gap = dx && dy ? 5 : 8;
    const crowding = bearings.reduce(
      (most, bearing) => Math.max(most, Math.cos(bearing - Math.atan2(dy, dx))),
      0,
    );
    const [x, y] = [at.x + dx * (gap + width / 2) - width / 2, at.y + dy * (gap + HEIGHT / 2) - HEIGHT / 2];
    return { x, y, width, height: HEIGHT, crowding };
  });
  return boxes.sort((a, b) => a.crowding - b.crowding);
}

const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
