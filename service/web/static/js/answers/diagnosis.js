// Why there is no design, or why one fails: what clashes, what would work, and what falls short where.
import { recall, remember } from "../address.js";
import { fill, h } from "../dom.js";
import { amount, exact, listed } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { bottleneckPicture } from "../network/pictures.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { select } from "../parts/controls.js";
import { alertNotice } from "../parts/notices.js";

// What is proven is not rounded up.
const ROUNDED_DOWN = new Intl.NumberFormat("en", { maximumSignificantDigits: 7, roundingMode: "floor" });
const atLeast = (value) => ROUNDED_DOWN.format(Number(value.toPrecision(9)));

export function diagnosisAnswer(api, network, solution, searched) {
  const { diagnosis } = solution;
  const lead = [
    searched && alertNotice("There is no design.", diagnosis.summary),
    clashCard(network, diagnosis),
    forcedCard(diagnosis),
  ];
  if (!diagnosis.scenarios.length) return lead;
  if (!diagnosis.scenarios[0].commodities.length) return [lead, shortfallCard(diagnosis.scenarios[0], solution)];
  const side = h(".stack");
  const names = diagnosis.scenarios.map(({ id, loss }) =>
    loss == null ? id : `${id}, after losing ${loss}`,
  );
  const picker = select(
    "Failing scenario",
    names.map((name) => [name, name]),
    recall("scenario"),
    (name) => {
      remember("scenario", name);
      draw();
    },
  );
  const drawing = new Drawing(network, api.signal, "Where it fails", picker.element);

  function draw() {
    const scenario = diagnosis.scenarios[picker.input.selectedIndex];
    drawing.show(bottleneckPicture(network, scenario, solution));
    fill(side, shortfallCard(scenario, solution), bottleneckCard(scenario), missingCard(scenario));
  }
  draw();
  return [lead, h(".split", drawing.element, side)];
}

function clashCard({ rules }, { rules: ids = [], limits = [] }) {
  const covered = (rule, kind, all) => (rule[kind] === "all" ? [all] : (rule[kind] ?? []));
  const columns = [
    textColumn("Rule", (rule) => String(rule.id)),
    textColumn("Adds up", (rule) => rule.sum),
    textColumn("Over", (rule) =>
      listed([...covered(rule, "nodes", "all sites"), ...covered(rule, "edges", "all edges")], 8),
    ),
    numberColumn("At least", (rule) => exact(rule.min)),
    numberColumn("At most", (rule) => exact(rule.max)),
  ];
  const limitsOf = ({ id }) => limits.filter(({ rule }) => rule === String(id));
  if (limits.length) columns.push(textColumn("What would work", (rule) => remedies(limitsOf(rule))));
  const clashing = rules.filter(({ id }) => ids.includes(String(id)));
  return (
    clashing.length > 0 && card("The rules at fault", null, table("The rules at fault", columns, clashing))
  );
}

function remedies(limits) {
  const found = limits.filter(({ works }) => works != null);
  if (!found.length)
    return limits.every(({ proven }) => proven) ? "No limit of this rule alone" : "None found in time";
  const words = { max: ["at most", "least", "lower"], min: ["at least", "greatest", "higher"] };
  const remedy = ({ side, works, proven }) => {
    const [limit, nearest, nearer] = words[side];
    return `${limit} ${exact(works)} (${proven ? `the ${nearest} that does` : `a ${nearer} one may too`})`;
  };
  return found.map(remedy).join(", or ");
}

function forcedCard({ forced = [] }) {
  const shares = (asset) => asset.shares.map((share) => `${exact(share.amount)} in ${share.rule}`).join(", ");
  const columns = [
    textColumn("Asset", ({ kind, id }) => `${kind === "edge" ? "Edge" : "Site"} ${id}`),
    textColumn("Is", (asset) => asset.status),
  ];
  if (forced.some(shares)) columns.push(textColumn("Counts for", shares));
  const title = "What is forced";
  return forced.length > 0 && card(title, null, table(title, columns, forced));
}

function shortfallCard({ shortfall, commodities }, { design, diagnosis }) {
  const columns = [
    textColumn("Commodity", (each) => each.commodity),
    numberColumn("Demand", (each) => amount(each.demand)),
    numberColumn("Short by", (each) => amount(each.shortfall)),
  ];
  const hint = design ? `This design cannot deliver ${amount(shortfall)}.` : claim(shortfall, diagnosis);
  if (!commodities.length) return card("What falls short", null, h("p", hint));
  return card("What falls short", `${hint} The table shows one way to share that out.`, table("Shortfalls", columns, commodities));
}

/** A stored diagnosis with rules but no `limits` has the shortfall of one design, and not the least. */
function claim(shortfall, { rules, limits }) {
  if (rules?.length && !limits)
    return `One design within the rules is ${amount(shortfall)} short. Another may deliver more.`;
  return `At least ${atLeast(shortfall)} cannot be delivered.`;
}

function bottleneckCard(scenario) {
  const bottlenecks = [
    ...scenario.bottlenecks.map(({ edge, capacity }) => ({ name: `Edge ${edge}`, capacity })),
    ...(scenario.full_nodes ?? []).map(({ id, capacity }) => ({ name: `Node ${id}`, capacity })),
    ...(scenario.short_supplies ?? []).map(({ id, capacity }) => ({ name: `Supply ${id}`, capacity })),
  ];
  const columns = [
    textColumn("Full", (each) => each.name),
    numberColumn("Capacity", (each) => amount(each.capacity)),
  ];
  return (
    bottlenecks.length > 0 &&
    card("Bottleneck", "More capacity here would deliver more.", table("Bottleneck", columns, bottlenecks))
  );
}

function missingCard({ missing_connections: missing }) {
  const columns = [
    textColumn("Commodity", (each) => each.commodity),
    textColumn("Route", (each) => `${each.origin} → ${each.destination}`),
    textColumn("Unusable edges", (each) => listed(each.unusable_edges) || "none"),
  ];
  return missing.length > 0 && card("No route at all", null, table("Missing connections", columns, missing));
}
