// A design on fresh draws of the forecast.
import { rankingChart } from "../charts/ranking.js";
import { axisTitle, COLOURS, createChart, hover } from "../charts/plot.js";
import { costShares } from "../charts/costs.js";
import { h } from "../dom.js";
import { planFigures } from "../figures.js";
import { amount, counted, percent, signed, unitLabel } from "../format.js";
import { card, figures, numberColumn, table, textColumn } from "../parts/blocks.js";
import { alertNotice } from "../parts/notices.js";

export function stressAnswer({ api, network }, result) {
  const { expected_cost: cost, tail, optimism, shortages, failing_draws: failing } = result;
  if (!cost) return null;
  const { money, flow } = network.units;
  const columns = [
    textColumn("Commodity", (each) => each.commodity),
    textColumn("At", (each) => each.destination),
    numberColumn("Short in share of draws", (each) => percent(each.probability)),
    numberColumn(unitLabel("Mean shortfall", flow), (each) => amount(each.expected_unmet)),
    numberColumn("Service level", (each) => percent(each.service_level)),
  ];
  const short = rankingChart(api.signal, shortages, {
    title: "Who goes short",
    axis: unitLabel("Mean shortfall", flow),
    colour: COLOURS.vermilion,
    name: (each) => each.commodity,
    value: (each) => each.expected_unmet,
    none: "All demand is met in every draw.",
  });
  return [
    failing > 0 &&
      alertNotice(
        "These costs are too low.",
        `In ${counted(failing, "draw")}, demand that must be met does not fit.`,
      ),
    figures(...planFigures(result.solution, money)),
    figures(
      [
        unitLabel("Mean cost on fresh draws", money),
        amount(cost.mean),
        `95% interval: ${amount(cost.low)} to ${amount(cost.high)}`,
      ],
      optimism && [
        "Above the expected cost",
        signed(optimism.mean),
        `95% interval: ${signed(optimism.low)} to ${signed(optimism.high)}`,
      ],
      [
        `Mean of the worst ${percent(1 - tail.level)}`,
        amount(tail.cvar),
        `dearest draw: ${amount(tail.worst)}`,
      ],
      [
        "Service level on fresh draws",
        percent(result.service_level),
        `all is delivered in ${percent(result.fully_served)} of draws`,
      ],
    ),
    h(
      ".split",
      card(
        "How the cost is spread",
        `Over ${counted(result.samples, "fresh draw")}.`,
        histogram(api.signal, result, money),
      ),
      h(".stack", card(unitLabel("Where the cost lies on fresh draws", money), null, costShares({ ...result.solution, costs: result.costs })), short),
    ),
    shortages.length > 0 && card("Shortages", null, table("Shortages", columns, shortages)),
  ];
}

function histogram(signal, { histogram: { edges, counts }, tail, expected_cost: cost, optimism }, money) {
  const bins = counts.map((count, at) => ({ count, low: edges[at], high: edges[at + 1] }));
  const bars = (name, color, members) => ({
    type: "bar",
    name,
    x: members.map(({ low, high }) => (low + high) / 2),
    y: members.map(({ count }) => count),
    width: members.map(({ low, high }) => 0.94 * (high - low) || undefined),
    marker: { color },
    ...hover(members, ({ count, low, high }) => [
      counted(count, "draw"),
      `${amount(low)} to ${amount(high)}`,
    ]),
  });
  const upright = (name, at, line) => ({
    name,
    x: [at, at],
    y: [0, 1.05 * Math.max(...counts)],
    mode: "lines",
    line,
    hoverinfo: "skip",
  });
  const isInTail = ({ low }) => low >= tail.value_at_risk;
  const traces = [
    bars(
      "Draws",
      COLOURS.sky,
      bins.filter((bin) => !isInTail(bin)),
    ),
    bars(`Within the worst ${percent(1 - tail.level)}`, COLOURS.orange, bins.filter(isInTail)),
    upright("Their mean", cost.mean, { color: COLOURS.ink, width: 1.5 }),
    optimism &&
      upright("Expected cost", optimism.planned, { color: COLOURS.ink, width: 1.5, dash: "4px,3px" }),
  ];
  const layout = {
    height: 340,
    barmode: "overlay",
    barcornerradius: 0,
    xaxis: axisTitle(unitLabel("Cost", money)),
    yaxis: axisTitle("Draws"),
  };
  return createChart("Draws by cost", signal).draw(traces.filter(Boolean), layout);
}
