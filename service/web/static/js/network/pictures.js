// Pictures of an instance, of a design and its flows, and of a bottleneck.
import { COLOURS } from "../charts/plot.js";
import { h } from "../dom.js";
import { amount, percent } from "../format.js";
import * as styles from "./styles.js";

const {
  backgroundKeys,
  backgroundLook,
  capacityText,
  capacityWidths,
  edgeFacts,
  legendKey,
  rampColour,
  widthKey,
} = styles;

const isRequired = (edge) => edge.status === "required";
const requiredKey = ({ edges }, look = styles.REQUIRED) =>
  edges.some(isRequired) && legendKey({ ...look, cased: true }, "Required");
const standing = (edge, built) => (edge.status !== "candidate" ? edge.status : built ? "built" : "not built");

export function instancePicture(network) {
  const width = capacityWidths(network);
  const crowding = Math.min(1, Math.sqrt(60 / network.edges.length));
  const candidate = { colour: COLOURS.grey, width: 2.5, opacity: Math.max(0.75 * crowding, 0.35) };
  return {
    look(edge) {
      if (isRequired(edge)) return { ...styles.REQUIRED, width: width(edge) };
      return edge.status === "forbidden"
        ? styles.FORBIDDEN
        : { ...candidate, width: Math.max(0.6 * crowding * width(edge), 0.8), optional: true };
    },
    facts: (edge) => [["Status", edge.status], ...edgeFacts(edge)],
    legend: [legendKey(candidate, "Candidate"), requiredKey(network), backgroundKeys(network)[1], widthKey()],
  };
}

/** A design coloured by its use in one scenario, with one commodity's paths picked out if given. */
export function flowPicture(network, flows, commodity) {
  const width = capacityWidths(network);
  const loads = new Map(flows.edges.map((load) => [load.id, load]));
  const carried = commodity ? commodityFlows(network, flows, commodity.id) : new Map();

  function look(edge) {
    const load = loads.get(edge.id);
    if (!load) return backgroundLook(network, edge);
    const shape = { width: width(edge, load.capacity), cased: isRequired(edge) };
    if (carried.has(edge.id))
      return { ...shape, colour: COLOURS.vermilion, ways: [...carried.get(edge.id).ways], onTop: true };
    if (load.capacity === 0) return styles.CLOSED;
    const colour = load.utilisation === null ? COLOURS.grey : rampColour(load.utilisation);
    return { ...shape, colour, opacity: commodity ? 0.22 : 1 };
  }

  function facts(edge) {
    const load = loads.get(edge.id);
    if (!load) return [["Status", standing(edge, false)], ...edgeFacts(edge)];
    return [
      ["Status", standing(edge, true)],
      ["Fixed cost", amount(edge.fixedCost)],
      ["Load", `${amount(load.load)} of ${capacityText(load.capacity)}`],
      load.utilisation !== null && ["Utilisation", percent(load.utilisation)],
      carried.has(edge.id) && ["This commodity", amount(carried.get(edge.id).amount)],
    ];
  }

  const legend = [
    commodity && legendKey(styles.STRESSED, "Its paths"),
    legendKey(styles.BUILT, "Built"),
    requiredKey(network),
    backgroundKeys(network),
    flows.edges.some(({ capacity }) => capacity === 0) && legendKey(styles.CLOSED, "Closed"),
    flows.edges.some(({ capacity }) => capacity === null) && legendKey(styles.NEUTRAL, "Unlimited"),
    styles.rampKey("Utilisation", "0", "100%"),
    widthKey(),
  ];
  return { look, facts, legend, marks: commodity && terminalMarks([commodity]) };
}

/** What holds one scenario back, on a given design or else on all allowed edges. */
export function bottleneckPicture(network, scenario, design) {
  const full = new Map(scenario.bottlenecks.map(({ edge, capacity }) => [edge, capacity]));
  const unusable = new Set(scenario.missing_connections.flatMap((missing) => missing.unusable_edges));
  const short = new Set(
    [...scenario.commodities, ...scenario.missing_connections].map(({ commodity }) => commodity),
  );
  const built = design && new Set(design);
  const isOpen = (edge) => (built ? built.has(edge.id) : edge.status !== "forbidden");
  const open = {
    ...styles.NEUTRAL,
    width: network.edges.length > 200 ? 1 : 2,
    opacity: 0.5,
    optional: !built,
  };
  return {
    look(edge) {
      if (unusable.has(edge.id) || full.get(edge.id) === 0) return { ...styles.CLOSED, onTop: true };
      if (full.has(edge.id)) return { ...styles.STRESSED, onTop: true };
      return isOpen(edge) ? open : backgroundLook(network, edge);
    },
    facts: (edge) => [
      full.has(edge.id) && ["Bottleneck", `full at ${amount(full.get(edge.id))}`],
      unusable.has(edge.id) && ["Unusable", "forbidden, not built or closed"],
      ...edgeFacts(edge),
    ],
    marks: terminalMarks(network.commodities.filter(({ id }) => short.has(id))),
    legend: [
      legendKey(styles.STRESSED, "Bottleneck"),
      (unusable.size > 0 || [...full.values()].includes(0)) &&
        legendKey(styles.CLOSED, "Needed, but unusable"),
      legendKey(open, "Other edges"),
      h("span", "Filled nodes: the ends of what falls short"),
    ],
  };
}

function terminalMarks(commodities) {
  const note = (text) => (commodities.length === 1 ? text : "");
  return new Map(
    commodities.flatMap(({ origin, destination }) => [
      [origin, note("from")],
      [destination, note("to")],
    ]),
  );
}

/** By edge: how much of a commodity it carries, and which ways. */
function commodityFlows(network, flows, commodityId) {
  const sources = new Map(network.edges.map((edge) => [edge.id, edge.source.id]));
  const carried = new Map();
  for (const path of flows.paths.filter(({ commodity }) => commodity === commodityId)) {
    path.edges.forEach((id, step) => {
      const entry = carried.get(id) ?? { amount: 0, ways: new Set() };
      entry.amount += path.amount;
      entry.ways.add(sources.get(id) === path.nodes[step] ? 1 : -1);
      carried.set(id, entry);
    });
  }
  return carried;
}
