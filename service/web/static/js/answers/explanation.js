// Why each part is in a design, and where more capacity or budget would pay.
import { COLOURS } from "../charts/plot.js";
import { rankingChart } from "../charts/ranking.js";
import { h } from "../dom.js";
import { planFigures } from "../figures.js";
import { amount, counted, listed, percent, signed, unitLabel } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { markKey, siteMark, supplyKey } from "../network/marks.js";
import { isTangled, untangle } from "../network/model.js";
import * as styles from "../network/styles.js";
import { card, figures, numberColumn, table, textColumn } from "../parts/blocks.js";
import { diagnosisAnswer } from "./diagnosis.js";
import { rulesCard, survivalAnswer } from "./survival.js";

const isVital = ({ removal }) => Boolean(obstacle(removal));
const loss = ({ removal }) => removal?.objective_change ?? null;
const saving = (part) => part.extra_capacity?.expected_saving ?? null;
const isOfNote = (part) => part.built !== false || part.peak_utilisation !== null;

function obstacle(variation) {
  if (variation?.failing_scenarios.length) return `fails ${listed(variation.failing_scenarios, 3)}`;
  if (variation?.broken_rules?.length) return `breaks ${listed(variation.broken_rules, 2)}`;
  return variation?.unsurvived?.length > 0 && `fails on losing ${variation.unsurvived[0] ?? "nothing"}`;
}

const variationText = (part, variation) =>
  obstacle(variation) ||
  (variation ? signed(variation.objective_change) : part.examined ? "–" : "not reached");
const removalText = (part) => variationText(part, part.removal);

const USE_COLUMNS = [
  numberColumn("Peak utilisation", (part) => percent(part.peak_utilisation)),
  numberColumn("Full in", (part) => (part.full_in.length ? counted(part.full_in.length, "scenario") : "–")),
  numberColumn("One more unit saves", (part) => amount(saving(part))),
];
const assetColumns = (noun) => [
  textColumn(noun, (part) => part.id + (part.required ? " (required)" : "")),
  numberColumn("Fixed and module cost", (part) => amount(part.fixed_cost)),
  numberColumn("Change in the objective if removed", removalText),
  ...USE_COLUMNS,
];
const MODULE_COLUMNS = [
  textColumn("On", (each) => each.asset),
  textColumn("Module", (each) => each.id),
  numberColumn("Count", (each) => amount(each.count)),
  numberColumn("Cost of one", (each) => amount(each.cost)),
  numberColumn("Change with one fewer", removalText),
  numberColumn("With one more, or this size", (each) => variationText(each, each.addition)),
];
const RULE_COLUMNS = [
  numberColumn("One more unit saves", ({ worth }) =>
    !worth || worth.proven ? amount(worth?.value) : `${amount(worth.at_least)} to ${amount(worth.at_most)}`,
  ),
  textColumn("Next step", ({ worth }) =>
    worth?.next_step ? `${amount(worth.next_step.extra)} more saves ${amount(worth.next_step.saving)}` : "–",
  ),
];

export async function explanationAnswer({ api, network, run }, result) {
  if (result.solution.diagnosis) return diagnosisAnswer(api, network, result.solution, false);
  const ranked = (parts = []) => parts.toSorted((a, b) => isVital(b) - isVital(a) || loss(b) - loss(a));
  const [edges, nodes, supplies] = [result.edges, result.nodes, result.supplies].map(ranked);
  const { money } = network.units;
  const costs = figures(...planFigures(result.solution, money));
  if (!edges.length && !nodes.length) return costs;
  if (isTangled(network)) await untangle(api, network, run);
  const side = [
    rankingChart(api.signal, [...nodes, ...edges], {
      title: `What removing ${network.sites.length ? "a site or an edge" : "an edge"} would cost`,
      axis: unitLabel("Rise in the objective", money),
      colour: COLOURS.blue,
      value: loss,
      none: "No removal has a price to show.",
    }),
    rankingChart(api.signal, [...nodes, ...edges, ...supplies], {
      title: "The worth of one more unit of capacity",
      axis: unitLabel("Fall in expected routing cost", money),
      colour: COLOURS.orange,
      value: saving,
      none: "Nothing is known to gain from it.",
    }),
  ];
  const listing = (title, hint, columns, rows) =>
    rows?.length > 0 && card(title, hint, table(title, columns, rows));
  const alone = "Each is removed alone, and the fixed cost saved is counted.";
  return [
    costs,
    h(
      ".split",
      new Drawing(network, api.signal, "What each part is worth").show(worthPicture(network, edges, nodes)),
      h(".stack", side),
    ),
    rulesCard(result.rules, ...RULE_COLUMNS),
    listing("Sites and nodes", alone, assetColumns("Node"), nodes),
    listing("Built edges", alone, assetColumns("Edge"), edges.filter(isOfNote)),
    listing("Modules", "Changes in the objective. Below 0, the change pays.", MODULE_COLUMNS, result.modules),
    listing("Supplies", null, [textColumn("Supply", (each) => each.id), ...USE_COLUMNS], supplies),
    survivalAnswer(api, network, result),
  ];
}

function worthPicture(network, edges, nodes) {
  const byId = (parts) => new Map(parts.map((part) => [part.id, part]));
  const explained = { edges: byId(edges), nodes: byId(nodes) };
  const most = [...edges, ...nodes].reduce((top, part) => Math.max(top, loss(part) ?? 0), 0);
  const share = (part) => Math.max(loss(part), 0) / (most || 1);
  const vital = { ...styles.STRESSED, width: 4, dash: "10 2" };
  const vitalSite = { ...siteMark(COLOURS.vermilion, 1, 10), note: "vital" };
  return {
    look(edge) {
      const about = explained.edges.get(edge.id);
      if (!about) return styles.backgroundLook(network, edge);
      if (about.built === false) return { ...styles.NEUTRAL, width: 1, opacity: 0.5 };
      const priced = { colour: styles.rampColour(share(about)), width: 2.5 + 4.5 * share(about) };
      return { ...(isVital(about) ? vital : about.removal ? priced : styles.NEUTRAL), cased: about.required };
    },
    mark({ id }) {
      const about = explained.nodes.get(id);
      if (!about?.built) return null;
      return isVital(about)
        ? vitalSite
        : siteMark(about.removal ? styles.rampColour(share(about)) : COLOURS.grey, 1, 6 + 5 * share(about));
    },
    facts({ kind, id }) {
      const about = explained[kind].get(id);
      return (
        about && [
          about.built !== false && ["Without it", removalText(about)],
          saving(about) !== null && ["One more unit saves", amount(saving(about))],
        ]
      );
    },
    legend: [
      most > 0 && styles.rampKey("Cost of removal", "0", amount(most)),
      edges.some(isVital) && styles.legendKey(vital, "The design fails without it"),
      nodes.some(isVital) && markKey(vitalSite, "The design fails without it"),
      edges.some(({ required }) => required) && styles.legendKey(styles.REQUIRED, "Required"),
      edges.some(({ removal }) => !removal) && styles.legendKey(styles.NEUTRAL, "Not priced"),
      supplyKey(network),
    ],
    backgroundLegend: styles.backgroundKeys(network),
  };
}
