// Each link's and site's worst load after any listed loss, and the rules that a design keeps or breaks.
import { h } from "../dom.js";
import { amount, percent, unitLabel } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { siteMark } from "../network/marks.js";
import * as styles from "../network/styles.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";

const lossText = ({ loss }) => loss ?? "no loss";

export function survivalAnswer(api, network, result) {
  const withLoads = (kind) =>
    new Map(
      (result[kind] ?? [])
        .filter((each) => each.survival)
        .map(({ id, survival }) => [id, { id, ...survival }]),
    );
  const worst = { edges: withLoads("edges"), nodes: withLoads("nodes") };
  const rows = [...worst.nodes.values(), ...worst.edges.values()].sort(
    (a, b) => b.utilisation - a.utilisation,
  );
  if (!rows.length) return null;
  const columns = [
    textColumn("Part", (row) => row.id),
    numberColumn(unitLabel("Worst load", network.units.flow), (row) => amount(row.load)),
    numberColumn("Capacity", (row) => styles.capacityText(row.capacity)),
    numberColumn("Utilisation", (row) => percent(row.utilisation)),
    textColumn("After losing", lossText),
    textColumn("In scenario", (row) => row.scenario),
  ];
  const list = table("Worst loads", columns, rows);
  list.classList.add("tall");
  return h(
    ".halves",
    new Drawing(network, api.signal, "At its worst").show(worstPicture(network, worst)),
    card("Worst loads", "After any one of the listed losses, on the cheapest routes that are left.", list),
  );
}

function worstPicture(network, worst) {
  const width = styles.capacityWidths(network, [...worst.edges.values()]);
  const colour = ({ utilisation }) =>
    utilisation === null ? styles.NEUTRAL.colour : styles.rampColour(utilisation);
  return {
    look(edge) {
      const load = worst.edges.get(edge.id);
      return load
        ? { colour: colour(load), width: load.capacity === null ? 1.5 : width(edge, load.capacity) }
        : styles.backgroundLook(network, edge);
    },
    mark: ({ id }) => worst.nodes.has(id) && siteMark(colour(worst.nodes.get(id))),
    facts({ kind, id }) {
      const load = worst[kind].get(id);
      return (
        load && [
          ["Worst load", styles.loadText(load, network.units)],
          ["After losing", lossText(load)],
          ["In scenario", load.scenario],
        ]
      );
    },
    legend: [styles.rampKey("Worst utilisation", "0", "100%"), styles.widthKey()],
    backgroundLegend: styles.backgroundKeys(network),
  };
}

/** `more` are further columns. */
export function rulesCard(rules, ...more) {
  const columns = [
    textColumn("Rule", (rule) => rule.id),
    textColumn("Adds up", (rule) => rule.sum),
    numberColumn("This design", (rule) => amount(rule.total)),
    numberColumn("At least", (rule) => amount(rule.min)),
    numberColumn("At most", (rule) => amount(rule.max)),
    ...more,
  ];
  return rules?.length > 0 && card("Rules", null, table("Rules", columns, rules));
}

export function failuresCards({ broken_rules: broken = [], unsurvived = [] }) {
  const breaches = [textColumn("Rule", (each) => each.rule), textColumn("How", (each) => each.cause)];
  const losses = [textColumn("Loss", lossText), textColumn("Scenario", (each) => each.scenario)];
  return [
    broken.length > 0 && card("Rules that it breaks", null, table("Broken rules", breaches, broken)),
    unsurvived.length > 0 &&
      card("Losses that it does not survive", null, table("Losses", losses, unsurvived)),
  ];
}
