// How edges look, and the legend that says so. No meaning rests on colour alone.
import { COLOURS } from "../charts/plot.js";
import { h, svg } from "../dom.js";
import { amount, withUnit } from "../format.js";

// Viridis, from light to dark: ordered by lightness, so it reads with any colour vision.
const RAMP = [
  [134, 213, 73],
  [42, 176, 127],
  [38, 130, 142],
  [59, 82, 139],
  [68, 1, 84],
];

// A look has colour and width, and may have dash, opacity, cased (outlined), faint (background) and ways (arrows).
const UNBUILT = { colour: "#a3b0bf", width: 1, dash: "4 4", faint: true };
export const FORBIDDEN = { colour: "#a3b0bf", width: 1.5, dash: "1 6", faint: true };
const BUILT = { colour: "#26828e", width: 3.5 };
export const REQUIRED = { ...BUILT, cased: true };
export const NEUTRAL = { colour: COLOURS.grey, width: 3 };
export const CLOSED = { colour: COLOURS.vermilion, width: 2.5, dash: "2 4" };
export const STRESSED = { colour: COLOURS.vermilion, width: 5 };

// Hundreds of dashed lines are slow to paint, and read as noise.
const HAIRLINE = { ...UNBUILT, dash: null };
const unbuiltLook = ({ edges }) => (edges.length > 300 ? HAIRLINE : UNBUILT);

export const backgroundLook = (network, edge) =>
  edge.status === "forbidden" ? FORBIDDEN : unbuiltLook(network);

export function rampColour(share) {
  const position = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
  const step = Math.min(Math.floor(position), RAMP.length - 2);
  const mixed = RAMP[step].map((from, channel) =>
    Math.round(from + (RAMP[step + 1][channel] - from) * (position - step)),
  );
  return `rgb(${mixed.join(" ")})`;
}

/** Gives the width for an edge, or for the capacity that it has in one scenario. Unlimited is widest. */
export function capacityWidths({ edges }, loads = []) {
  const usual = (edge) => edge.capacity ?? edge.peak ?? null;
  const largest = [...edges, ...loads].reduce(
    (most, edge) => Math.max(most, edge.capacity ?? 0, edge.peak ?? 0),
    0,
  );
  const widest = !largest ? 3.5 : edges.length > 200 ? 4 : 6.5;
  return (edge, capacity = usual(edge)) =>
    capacity === null ? widest : 1.2 + (widest - 1.2) * (capacity / (largest || 1));
}

export const capacityText = (capacity) => (capacity === null ? "unlimited" : amount(capacity));
export const endsText = (edge, directed) => `${edge.source.id} ${directed ? "→" : "–"} ${edge.target.id}`;

export const loadText = ({ load, capacity }, { flow }) =>
  capacity === null ? withUnit(load, flow) : `${amount(load)} of ${withUnit(capacity, flow)}`;

/** `counts` are by module. With none, the text is empty. */
export function sizeText({ record }, counts) {
  const entries = Object.entries(counts).sort();
  return entries.map(([id, count]) => (record.max_modules === 1 ? id : `${count} × ${id}`)).join(", ");
}

export function assetFacts(asset, { money, flow }) {
  const { status, fixedCost, closingCost, capacity, modules, varies, record } = asset;
  const limit = capacity !== null ? withUnit(capacity, flow) : varies ? "by scenario" : "unlimited";
  return [
    ["Status", status],
    status !== "available" && ["Fixed cost", withUnit(fixedCost, money)],
    closingCost > 0 && ["Closing cost", withUnit(closingCost, money)],
    typeof record.unit_cost === "number" && ["Cost of a unit", withUnit(record.unit_cost, money)],
    record.distance != null && ["Length", withUnit(record.distance, "km")],
    modules.length
      ? capacity > 0 && ["Without modules", limit]
      : [varies && capacity !== null ? "Usual capacity" : "Capacity", limit],
  ];
}

/** The paths that draw a look, from the bottom up. */
export function strokes({ colour, width, dash, cased }) {
  const stroke = (paint, thickness) =>
    svg("path", { stroke: paint, "stroke-width": thickness, "stroke-dasharray": dash });
  return [
    ...(cased ? [stroke(COLOURS.ink, width + 5), stroke("#fff", width + 2.6)] : []),
    stroke(colour, width),
  ];
}

export function legendKey(look, label) {
  const paths = strokes(look);
  paths.forEach((path) => path.setAttribute("d", "M0 6H26"));
  return h("span", svg("svg", { width: 26, height: 12, "aria-hidden": "true" }, paths), label);
}

export function rampKey(label, low, high) {
  const background = `linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(rampColour)})`;
  return h("span", `${label} ${low}`, h("span.ramp", { style: { background } }), high);
}

export function backgroundKeys(network, label = network.hasLanes ? "Not used" : "Not built") {
  return [
    legendKey(unbuiltLook(network), label),
    network.edges.some(({ status }) => status === "forbidden") && legendKey(FORBIDDEN, "Forbidden"),
  ];
}

export const requiredKey = ({ edges }) =>
  edges.some(({ status }) => status === "required") && legendKey(REQUIRED, "Required");
export const widthKey = () => h("span", "Width: capacity");
