// Why each edge is in a design, and where more capacity would pay.
import { axisTitle, COLOURS, createChart, hover, rowAxis, rowsHeight } from "../charts/plot.js";
import { h } from "../dom.js";
import { amount, counted, listed, percent, signed } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { isTangled, untangle } from "../network/model.js";
import * as styles from "../network/styles.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { diagnosisAnswer } from "./diagnosis.js";

const MOST_BARS = 12;

const isVital = ({ removal }) => removal?.failing_scenarios.length > 0;
const loss = ({ removal }) => removal?.objective_change ?? null;
const saving = (edge) => edge.extra_capacity?.expected_saving ?? null;

function removalText(edge) {
  if (isVital(edge)) return `fails ${listed(edge.removal.failing_scenarios, 3)}`;
  return edge.removal ? signed(loss(edge)) : "not reached";
}

const COLUMNS = [
  textColumn("Edge", (edge) => edge.id + (edge.required ? " (required)" : "")),
  numberColumn("Fixed cost", (edge) => amount(edge.fixed_cost)),
  numberColumn("Objective without it", removalText),
  numberColumn("Peak utilisation", (edge) => percent(edge.peak_utilisation)),
  numberColumn("Full in", (edge) => (edge.full_in.length ? counted(edge.full_in.length, "scenario") : "–")),
  numberColumn("One more unit saves", (edge) => amount(saving(edge))),
];

export async function explanationAnswer({ api, network, run }, result) {
  if (result.solution.diagnosis) return diagnosisAnswer(api, network, result.solution, false);
  const edges = result.edges.toSorted((a, b) => isVital(b) - isVital(a) || loss(b) - loss(a));
  if (!edges.length) return null;
  if (isTangled(network)) await untangle(api, network, run);
  const ranking = (title, axis, colour, value, none) => {
    const ranked = edges.filter((edge) => value(edge)).sort((a, b) => value(b) - value(a));
    const hint =
      ranked.length > MOST_BARS && `The top ${MOST_BARS} of ${ranked.length}; the table has them all.`;
    const chart =
      ranked.length > 0 &&
      rankingChart(api.signal, ranked.slice(0, MOST_BARS), { title, axis, colour, value });
    return card(title, hint, chart || h("p.empty", none));
  };
  const side = [
    ranking(
      "What removing an edge would cost",
      "Rise in the objective",
      COLOURS.blue,
      loss,
      "No removal has a price to show.",
    ),
    ranking(
      "The worth of one more unit of capacity",
      "Fall in expected routing cost",
      COLOURS.orange,
      saving,
      "No edge is known to gain from it.",
    ),
  ];
  return [
    h(
      ".split",
      new Drawing(network, api.signal, "What each edge is worth").show(worthPicture(network, edges)),
      h(".stack", side),
    ),
    card(
      "Built edges",
      "Each is removed alone, and the fixed cost saved is counted.",
      table("Built edges", COLUMNS, edges),
    ),
  ];
}

function rankingChart(signal, edges, { title, axis, colour, value }) {
  const trace = {
    type: "bar",
    orientation: "h",
    x: edges.map(value),
    y: edges.map((_, row) => row),
    marker: { color: colour },
    ...hover(edges, (edge) => [edge.id, `${axis}: ${amount(value(edge))}`]),
  };
  const layout = {
    height: rowsHeight(edges.length),
    xaxis: axisTitle(axis),
    yaxis: rowAxis(edges.map(({ id }) => id)),
  };
  return createChart(title, signal).draw([trace], layout);
}

function worthPicture(network, edges) {
  const explained = new Map(edges.map((edge) => [edge.id, edge]));
  const most = edges.reduce((top, edge) => Math.max(top, loss(edge) ?? 0), 0);
  const vital = { ...styles.STRESSED, width: 4, dash: "10 2" };
  return {
    look(edge) {
      const about = explained.get(edge.id);
      if (!about) return styles.backgroundLook(network, edge);
      const share = Math.max(loss(about), 0) / (most || 1);
      const look = isVital(about)
        ? vital
        : about.removal
          ? { colour: styles.rampColour(share), width: 2.5 + 4.5 * share }
          : styles.NEUTRAL;
      return { ...look, cased: about.required };
    },
    facts(edge) {
      const about = explained.get(edge.id);
      const worth = about
        ? [
            ["Without it", removalText(about)],
            saving(about) !== null && ["One more unit saves", amount(saving(about))],
          ]
        : [];
      return [...worth, ...styles.edgeFacts(edge)];
    },
    legend: [
      most > 0 && styles.rampKey("Cost of removal", "0", amount(most)),
      edges.some(isVital) && styles.legendKey(vital, "A scenario fails without it"),
      edges.some(({ required }) => required) && styles.legendKey(styles.REQUIRED, "Required"),
      edges.some(({ removal }) => !removal) && styles.legendKey(styles.NEUTRAL, "Not priced"),
      styles.backgroundKeys(network),
    ],
  };
}
