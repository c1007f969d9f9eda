// The picture of a design and its flows in one scenario.
import { COLOURS } from "../charts/plot.js";
import { h } from "../dom.js";
import { amount, listed, percent, withUnit } from "../format.js";
import * as marks from "./marks.js";
import { modulesOn } from "./model.js";
import * as styles from "./styles.js";

const { legendKey, loadText } = styles;
const FEEDER = "#6b7a8a";

/** Links are coloured by their use, and customers and their lanes by their source. One commodity may be picked out. */
export function flowPicture(network, solution, flows, commodity) {
  const loads = { edges: byId(flows.edges), nodes: byId(flows.nodes ?? []) };
  const open = new Set(solution.sites);
  const sources = network.hasSources ? sourcesOf(network, flows) : new Map();
  const suppliers = new Set([...sources.values()].flat().filter((id) => !open.has(id)));
  const colours = marks.sourceColours([...open, ...suppliers].map((id) => network.nodes.get(id)));
  const paths = flows.paths.filter((path) => path.commodity === commodity?.id);
  const carried = commodityFlows(network, paths);
  const short = shortfalls(network, flows);
  const isLane = (edge) => network.hasSources && loads.edges.get(edge.id).capacity === null;
  const links = flows.edges.filter(({ id }) => !isLane(network.edgesById.get(id)));
  const width = styles.capacityWidths(network, links);
  const heaviest = flows.edges.reduce((most, { load }) => Math.max(most, load), 0) || 1;
  const size = (load) => load?.capacity ?? load?.load ?? 0;
  const largest = [...open].reduce((most, id) => Math.max(most, size(loads.nodes.get(id))), 0) || 1;
  const [plain, scale] = [marks.plainMarks(network), marks.markScale(network)];

  function look(edge) {
    const load = loads.edges.get(edge.id);
    if (!load) return styles.backgroundLook(network, edge);
    const shape = isLane(edge)
      ? {
          width: scale * (0.9 + 5 * (load.load / heaviest) ** 0.6),
          colour: (sources.has(edge.target.id) && colours.get(edge.source.id)) || FEEDER,
        }
      : {
          width: width(edge, load.capacity),
          colour: load.utilisation === null ? COLOURS.grey : styles.rampColour(load.utilisation),
          cased: edge.status === "required",
        };
    if (carried.has(edge.id))
      return { ...shape, colour: COLOURS.vermilion, ways: [...carried.get(edge.id).ways], onTop: true };
    if (load.capacity === 0) return styles.CLOSED;
    return { ...shape, opacity: commodity ? 0.22 : isLane(edge) ? 0.7 : 1 };
  }

  // Today's network closes nothing.
  const isToClose = (site) => site.closingCost > 0 && solution.closing_cost !== 0;

  function mark(node) {
    if (open.has(node.id)) {
      const load = loads.nodes.get(node.id);
      const radius = scale * (6 + 6 * Math.sqrt(size(load) / largest));
      const use = load?.capacity === 0 ? 0 : (load?.utilisation ?? 1);
      return {
        ...marks.siteMark(colours.get(node.id), use, radius),
        note: styles.sizeText(node, modulesOn(solution, node)),
      };
    }
    if (commodity && [commodity.origin, commodity.destination].includes(node.id))
      return { ...marks.STRESSED_NODE, note: node.id === commodity.origin ? "from" : "to" };
    if (node.isSite) return isToClose(node) && { shape: "crossed", radius: 6 * scale };
    if (node.supplies.length) return { ...marks.SUPPLY, colour: colours.get(node.id) };
    return plain(node, colours.get(sources.get(node.id)?.[0]) ?? null);
  }

  function facts(asset) {
    const [load, isEdge] = [loads[asset.kind].get(asset.id), asset.kind === "edges"];
    const sized = styles.sizeText(asset, modulesOn(solution, asset));
    return [
      asset.isSite && [
        "Status",
        open.has(asset.id) ? "open" : asset.status === "forbidden" ? "forbidden" : "closed",
      ],
      isEdge && asset.status === "candidate" && ["Status", load ? "built" : "not built"],
      sized && ["Size", sized],
      load && ["Load", loadText(load, network.units)],
      load?.utilisation != null && ["Utilisation", percent(load.utilisation)],
      load?.forward != null && ["There and back", `${amount(load.forward)} and ${amount(load.backward)}`],
      isEdge && carried.has(asset.id) && ["This commodity", amount(carried.get(asset.id).amount)],
      !isEdge && sources.has(asset.id) && ["Served from", listed(sources.get(asset.id), 3)],
      !isEdge && short.has(asset.id) && ["Not delivered", withUnit(short.get(asset.id), network.units.flow)],
    ];
  }

  const closed = network.sites.filter(({ id }) => !open.has(id));
  const legend = [
    commodity && legendKey(styles.STRESSED, "Its paths"),
    open.size > 0 && marks.markKey(marks.siteMark(COLOURS.blue, 0.6), "Open: size is capacity, fill is use"),
    closed.some(isToClose) && marks.markKey({ shape: "crossed" }, "To close"),
    closed.some((site) => !isToClose(site)) && marks.markKey(marks.CLOSED_SITE, "Not opened"),
    marks.supplyKey(network),
    sources.size > 0 &&
      marks.markKey({ shape: "dot", colour: COLOURS.blue }, "Customer, in its source's colour"),
    links.length < flows.edges.length && h("span", "Lane width: flow"),
    links.length > 0 && [
      styles.requiredKey(network),
      links.some(({ capacity }) => capacity === 0) && legendKey(styles.CLOSED, "Closed"),
      links.some(({ capacity }) => capacity === null) && legendKey(styles.NEUTRAL, "Unlimited"),
      styles.rampKey("Utilisation", "0", "100%"),
      styles.widthKey(),
    ],
  ];
  return { look, mark, facts, legend, backgroundLegend: styles.backgroundKeys(network) };
}

const byId = (records) => new Map(records.map((record) => [record.id, record]));

/** By customer: the last site on each of its paths, or else the path's start. The largest comes first. */
function sourcesOf({ nodes }, { paths }) {
  const sourceOf = (path) => path.nodes.slice(0, -1).findLast((id) => nodes.get(id).isSite) ?? path.nodes[0];
  const total = (members) => members.reduce((sum, path) => sum + path.amount, 0);
  const ranked = (own) =>
    [...Map.groupBy(own, sourceOf)].sort(([, a], [, b]) => total(b) - total(a)).map(([id]) => id);
  return new Map([...Map.groupBy(paths, (path) => path.nodes.at(-1))].map(([id, own]) => [id, ranked(own)]));
}

function shortfalls({ commodities }, { unmet }) {
  const [goods, short] = [byId(commodities), new Map()];
  for (const each of unmet) {
    const { destination } = goods.get(each.commodity);
    short.set(destination, (short.get(destination) ?? 0) + each.amount);
  }
  return short;
}

/** By edge: how much the paths put on it, and which ways. */
function commodityFlows({ edgesById }, paths) {
  const carried = new Map();
  for (const path of paths) {
    path.edges.forEach((id, step) => {
      const entry = carried.get(id) ?? { amount: 0, ways: new Set() };
      entry.amount += path.amount;
      entry.ways.add(edgesById.get(id).source.id === path.nodes[step] ? 1 : -1);
      carried.set(id, entry);
    });
  }
  return carried;
}
