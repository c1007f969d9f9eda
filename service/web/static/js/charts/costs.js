// What a design costs: by part, and by scenario.
import { h } from "../dom.js";
import { partRows } from "../figures.js";
import { amount, percent, signed, unitLabel } from "../format.js";
import { axisTitle, COLOURS, createChart, hover, rowAxis, rowsHeight } from "./plot.js";

const MOST_NAMED_ROWS = 16;

export const PART_COLOURS = {
  assets: COLOURS.blue,
  closing: COLOURS.grey,
  building: COLOURS.blue,
  transport: COLOURS.sky,
  handling: COLOURS.green,
  supply: COLOURS.pink,
  unmet: COLOURS.vermilion,
  routing: COLOURS.sky,
};

/** The parts of a solution's expected cost. */
export function costShares(solution) {
  const rows = partRows(solution);
  const total = rows.reduce((sum, { values }) => sum + values[0], 0);
  const parts = rows.map(({ name, part, values: [value] }) => ({
    name,
    value,
    background: PART_COLOURS[part],
    share: value / total,
  }));
  const segment = ({ share, background }) => share > 0 && h("", { style: { flex: share, background } });
  const line = ({ name, value, share, background }) => [
    h("i.swatch", { style: { background } }),
    h("span", name),
    h("strong.number", amount(value)),
    h("span.number.muted", percent(share)),
  ];
  return [h(".share-bar", parts.map(segment)), h(".shares", parts.map(line))];
}

/** Bars for a list of scenarios: in named rows while they fit, and otherwise in slim columns. */
export function scenarioBars(scenarios, title) {
  const named = scenarios.length <= MOST_NAMED_ROWS;
  const [valueAxis, placeAxis] = named ? ["x", "y"] : ["y", "x"];
  const places = named
    ? rowAxis(scenarios.map(({ id }) => id))
    : {
        ...axisTitle(`${amount(scenarios.length)} scenarios`),
        showticklabels: false,
        showgrid: false,
        zeroline: false,
      };
  const place = new Map(scenarios.map((scenario, index) => [scenario, index]));
  return {
    valueAxis,
    placeAxis,
    layout: {
      height: named ? rowsHeight(scenarios.length) : 240,
      [`${valueAxis}axis`]: axisTitle(title),
      [`${placeAxis}axis`]: places,
      ...(named
        ? { bargap: Math.max(0.35, 1 - scenarios.length / 7) }
        : { bargap: scenarios.length > 80 ? 0 : 0.15, barcornerradius: 0 }),
    },
    trace: (name, color, members, value, lines) => ({
      type: "bar",
      name,
      orientation: named ? "h" : "v",
      [valueAxis]: members.map(value),
      [placeAxis]: members.map((scenario) => place.get(scenario)),
      customdata: members.map(({ id }) => id),
      marker: { color },
      ...hover(members, (scenario) => [scenario.id, ...lines(scenario)]),
    }),
  };
}

export function scenarioCostChart(signal, money, onScenario) {
  const chart = createChart(
    "Routing cost by scenario, against the mean",
    signal,
    (point) => point.customdata && onScenario(point.customdata),
  );

  function update({ scenarios, expected_routing_cost: mean }) {
    const priced = scenarios
      .filter((each) => each.routing_cost !== null)
      .sort((a, b) => b.routing_cost - a.routing_cost);
    const bars = scenarioBars(priced, unitLabel("Routing cost", money));
    const lines = ({ routing_cost: cost, probability, unmet_demand: unmet }) => [
      `Routing cost ${amount(cost)}`,
      mean !== null && `${signed(cost - mean)} against the mean`,
      `Probability ${percent(probability)}`,
      unmet > 0 && `${amount(unmet)} not delivered`,
    ];
    const trace = (name, colour, belongs) =>
      bars.trace(name, colour, priced.filter(belongs), (each) => each.routing_cost, lines);
    const isAbove = (each) => each.routing_cost > mean * (1 + 1e-9);
    const meanLine = {
      name: `Mean ${amount(mean)}`,
      mode: "lines",
      [bars.valueAxis]: [mean, mean],
      [bars.placeAxis]: [-0.6, priced.length - 0.4],
      line: { color: COLOURS.ink, width: 1.5, dash: "4px,3px" },
      hoverinfo: "skip",
    };
    const traces =
      mean === null
        ? [trace("Carried", COLOURS.sky, () => true)]
        : [
            trace("Above", COLOURS.orange, isAbove),
            trace("At or below", COLOURS.sky, (each) => !isAbove(each)),
            meanLine,
          ];
    chart.draw(traces, { ...bars.layout, barmode: "overlay" });
  }
  return { element: chart.element, update };
}
