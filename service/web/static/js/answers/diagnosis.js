// Why some scenarios cannot be carried, shown on the network.
import { recall, remember } from "../address.js";
import { fill, h } from "../dom.js";
import { amount, listed } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { bottleneckPicture } from "../network/pictures.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { select } from "../parts/controls.js";
import { alertNotice } from "../parts/notices.js";

export function diagnosisAnswer(api, network, solution, searched) {
  const { diagnosis } = solution;
  const title = diagnosis.rules?.length ? "No design keeps the rules." : "No design can carry this demand.";
  const lead = [searched && alertNotice(title, diagnosis.summary), clashCard(network, diagnosis.rules ?? [])];
  if (!diagnosis.scenarios.length) return lead;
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
    fill(side, shortfallCard(scenario), bottleneckCard(scenario), missingCard(scenario));
  }
  draw();
  return [lead, h(".split", drawing.element, side)];
}

function clashCard({ rules }, ids) {
  const covered = (rule, kind, all) => (rule[kind] === "all" ? [all] : (rule[kind] ?? []));
  const columns = [
    textColumn("Rule", (rule) => String(rule.id)),
    textColumn("Adds up", (rule) => rule.sum),
    textColumn("Over", (rule) =>
      listed([...covered(rule, "nodes", "all sites"), ...covered(rule, "edges", "all edges")], 8),
    ),
    numberColumn("At least", (rule) => amount(rule.min)),
    numberColumn("At most", (rule) => amount(rule.max)),
  ];
  const clashing = rules.filter(({ id }) => ids.includes(String(id)));
  return (
    clashing.length > 0 && card("The rules at fault", null, table("The rules at fault", columns, clashing))
  );
}

function shortfallCard({ shortfall, commodities }) {
  const columns = [
    textColumn("Commodity", (each) => each.commodity),
    numberColumn("Demand", (each) => amount(each.demand)),
    numberColumn("Short by", (each) => amount(each.shortfall)),
  ];
  return card(
    "What falls short",
    `At least ${amount(shortfall)} cannot be delivered.`,
    table("Shortfalls", columns, commodities),
  );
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
