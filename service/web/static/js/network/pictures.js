// Pictures of an instance, and of a bottleneck.
import { COLOURS } from "../charts/plot.js";
import { amount } from "../format.js";
import * as marks from "./marks.js";
import * as styles from "./styles.js";

const { backgroundKeys, backgroundLook, legendKey } = styles;

export function instancePicture(network) {
  const width = styles.capacityWidths(network);
  const crowding = Math.min(1, Math.sqrt(60 / network.edges.length));
  const candidate = { colour: COLOURS.grey, width: 2.5, opacity: Math.max(0.75 * crowding, 0.35) };
  const lane = { colour: COLOURS.grey, width: 1, opacity: 0.45, optional: true };
  const radius = 6.5 * marks.markScale(network);
  const siteMarks = {
    "Possible site": marks.siteMark(COLOURS.blue, 0, radius),
    "Existing or required site": marks.siteMark(COLOURS.blue, 1, radius),
    "Forbidden site": { shape: "crossed", radius },
  };
  const siteKind = ({ status, closingCost }) =>
    Object.keys(siteMarks)[status === "forbidden" ? 2 : closingCost > 0 || status === "required" ? 1 : 0];
  const has = (status) => network.edges.some((edge) => edge.status === status);
  return {
    look(edge) {
      if (edge.status === "required") return { ...styles.REQUIRED, width: width(edge) };
      if (edge.status === "available") return lane;
      return edge.status === "forbidden"
        ? styles.FORBIDDEN
        : { ...candidate, width: Math.max(0.6 * crowding * width(edge), 0.8), optional: true };
    },
    mark: (node) => node.isSite && siteMarks[siteKind(node)],
    legend: [
      [...new Set(network.sites.map(siteKind))].map((kind) => marks.markKey(siteMarks[kind], kind)),
      marks.supplyKey(network),
      network.hasSources && marks.markKey({ shape: "dot", colour: COLOURS.grey }, "Customer: size is demand"),
      styles.requiredKey(network),
    ],
    backgroundLegend: [
      has("candidate") && [legendKey(candidate, "Candidate"), styles.widthKey()],
      has("available") && legendKey(lane, "Lane"),
      backgroundKeys(network)[1],
    ],
  };
}

/** What holds one scenario back, on a solution's design or else on all that is allowed. */
export function bottleneckPicture(network, scenario, { design, sites }) {
  const full = {
    edges: new Map(scenario.bottlenecks.map(({ edge, capacity }) => [edge, capacity])),
    nodes: new Map(scenario.full_nodes?.map(({ id, capacity }) => [id, capacity])),
  };
  const unusable = new Set(scenario.missing_connections.flatMap((missing) => missing.unusable_edges));
  const short = new Set(
    [...scenario.commodities, ...scenario.missing_connections].map(({ commodity }) => commodity),
  );
  const failing = network.commodities.filter(({ id }) => short.has(id));
  const ends = new Map(
    failing.flatMap(({ origin, destination }) => [
      [origin, "from"],
      [destination, "to"],
    ]),
  );
  const spent = new Set(scenario.short_supplies?.map(({ id }) => id));
  const [built, opened] = [design, design && sites].map((ids) => ids && new Set(ids));
  const isOpen = (asset, chosen) => (chosen ? chosen.has(asset.id) : asset.status !== "forbidden");
  const open = {
    ...styles.NEUTRAL,
    width: network.edges.length > 200 ? 1 : 2,
    opacity: 0.5,
    optional: !built,
  };
  const fullSite = { ...marks.siteMark(COLOURS.vermilion, 1, 8), isStressed: true, note: "full" };
  return {
    look(edge) {
      if (unusable.has(edge.id) || full.edges.get(edge.id) === 0) return { ...styles.CLOSED, onTop: true };
      if (full.edges.has(edge.id)) return { ...styles.STRESSED, onTop: true };
      return isOpen(edge, built) ? open : backgroundLook(network, edge);
    },
    mark(node) {
      if (full.nodes.has(node.id))
        return { ...fullSite, note: full.nodes.get(node.id) ? "full" : "no capacity" };
      if (node.supplies.some(({ id }) => spent.has(String(id))))
        return { ...marks.SUPPLY, colour: COLOURS.vermilion, isStressed: true, note: "runs out" };
      if (ends.has(node.id))
        return { ...marks.STRESSED_NODE, note: failing.length === 1 && ends.get(node.id) };
      return node.isSite && isOpen(node, opened) && marks.siteMark(COLOURS.grey, 0);
    },
    facts: ({ kind, id }) => [
      full[kind].has(id) && ["Bottleneck", `full at ${amount(full[kind].get(id))}`],
      kind === "edges" && unusable.has(id) && ["Unusable", "forbidden, not built or closed"],
    ],
    legend: [
      full.edges.size > 0 && legendKey(styles.STRESSED, "Bottleneck"),
      full.nodes.size > 0 && marks.markKey(fullSite, "Full"),
      (unusable.size > 0 || [...full.edges.values()].includes(0)) &&
        legendKey(styles.CLOSED, "Needed, but unusable"),
      marks.markKey(marks.STRESSED_NODE, "The ends of what falls short"),
    ],
    backgroundLegend: legendKey(open, "Other edges"),
  };
}
