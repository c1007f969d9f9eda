// How nodes look. A mark has a shape and a radius, and may have a colour, a use from 0 to 1, and a note.
import { COLOURS } from "../charts/plot.js";
import { h, svg } from "../dom.js";
import { amount, listed, withUnit } from "../format.js";
import { assetFacts } from "./styles.js";

const PALETTE = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#7b52ab",
  "#8c6d31",
  "#b5b820",
  "#e7485e",
  "#17807e",
];

export const CLOSED_SITE = { shape: "unused", radius: 4 };
export const SUPPLY = { shape: "supply", radius: 7.5 };
export const STRESSED_NODE = { shape: "dot", radius: 7, colour: COLOURS.vermilion, isStressed: true };

export const siteMark = (colour, use = 1, radius = 7) => ({ shape: "site", colour, use, radius });

/** Marks shrink as they crowd. */
export const markScale = ({ nodes }) => (nodes.size > 400 ? 0.55 : nodes.size > 100 ? 0.75 : 1);

/** Gives any node's mark, for where a picture has nothing to say of it. */
export function plainMarks(network) {
  const most = [...network.nodes.values()].reduce((top, { demand }) => Math.max(top, demand), 0);
  const scale = markScale(network);
  return (node, colour = COLOURS.grey) => {
    if (node.isSite) return { ...CLOSED_SITE, radius: 4.5 * scale };
    if (node.supplies.length) return SUPPLY;
    if (!network.hasSources || !node.demand)
      return { shape: "dot", radius: network.nodes.size > 60 ? 3.5 : 5 };
    return { shape: "dot", colour, radius: scale * (3.2 + 4.5 * Math.sqrt(node.demand / most)) };
  };
}

/** By id. Once the palette is used up, each node takes the colour whose nearest holder is furthest. */
export function sourceColours(nodes) {
  const holders = PALETTE.map(() => []);
  const colours = new Map();
  for (const node of nodes) {
    const room = holders.map((held) =>
      Math.min(...held.map(({ x, y }) => Math.hypot(x - node.x, y - node.y))),
    );
    const choice = room.indexOf(Math.max(...room));
    holders[choice].push(node);
    colours.set(node.id, PALETTE[choice]);
  }
  return colours;
}

/** The elements that draw a mark around the origin. */
export function shapes({ shape, radius: r, colour, use }) {
  const square = (paint) =>
    svg("rect", { x: -r, y: -r, width: 2 * r, height: 2 * r, fill: "#fff", ...paint });
  if (shape === "unused") return [square({ stroke: "#7b8896", "stroke-width": 1.2 })];
  if (shape === "site")
    return [
      square({ stroke: colour, "stroke-width": 2 }),
      svg("rect", { x: -r, y: r - 2 * r * use, width: 2 * r, height: 2 * r * use, fill: colour }),
    ];
  if (shape === "crossed") {
    const paint = { stroke: COLOURS.vermilion, "stroke-width": 1.8 };
    return [square(paint), svg("path", { d: `M${-r} ${-r}L${r} ${r}M${r} ${-r}L${-r} ${r}`, ...paint })];
  }
  if (shape === "supply")
    return [
      svg("path", { d: `M0 ${-r}l${r} ${1.75 * r}h${-2 * r}z`, fill: colour ?? COLOURS.ink, stroke: "#fff" }),
    ];
  return [
    svg("circle", {
      r,
      fill: colour ?? "#fff",
      stroke: colour ? "#fff" : COLOURS.ink,
      "stroke-width": colour ? 0.8 : 1.6,
    }),
  ];
}

export function markKey(mark, label) {
  const box = { width: 14, height: 14, viewBox: "-7 -7 14 14", "aria-hidden": "true" };
  return h("span", svg("svg", box, shapes({ ...mark, radius: 5 })), label);
}

export const supplyKey = ({ nodes }) =>
  [...nodes.values()].some((node) => node.supplies.length && !node.isSite) && markKey(SUPPLY, "Supply");

export function nodeFacts(node, { units }) {
  const { supplies, sends, wants, demand, record } = node;
  const supplied = ({ product, capacity }) =>
    capacity == null ? product : `${amount(capacity)} of ${product}`;
  return [
    record.group != null && ["Group", String(record.group)],
    ...(node.isSite || node.capacity !== null ? assetFacts(node, units) : []),
    supplies.length > 0 && ["Supplies", listed(supplies.map(supplied), 3)],
    sends.length > 0 && ["Sends", listed(sends, 3)],
    wants.some((id) => id !== node.id) && ["Receives", listed(wants, 3)],
    demand > 0 && ["Mean demand", withUnit(demand, units.flow)],
  ];
}
