// What safety costs: the designs between cheap and safe.
import { recall, remember } from "../address.js";
import { axisTitle, COLOURS, createChart, hover } from "../charts/plot.js";
import { h } from "../dom.js";
import { amount, signed, unitLabel } from "../format.js";
import { differencePicture } from "../network/difference.js";
import { Drawing } from "../network/drawing.js";
import { designOf } from "../network/model.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { actionButton, select } from "../parts/controls.js";
import { riskOptions, startRun } from "../runs.js";
import { sweepAnswer } from "./sweep.js";

const weights = (point) => [...new Set([point.from_weight, point.to_weight].map(amount))].join(" to ");

export function frontierAnswer({ api, network, run }, result) {
  if (result.sweep) return sweepAnswer({ api, network, run }, result);
  const points = result.points.map((point, index) => ({ ...point, number: String(index + 1) }));
  if (!points.length) return null;
  const [cheapest] = points;
  const options = points.map(({ number, risk }) => [number, `${number}: risk ${amount(risk)}`]);
  const picker = select("Design", options, recall("design") ?? points.at(-1).number, choose);
  const chart = createChart("Risk against expected cost", api.signal, ({ customdata }) => choose(customdata));
  const drawing = new Drawing(network, api.signal, "Against the cheapest", picker.element);

  function choose(number) {
    picker.input.value = number;
    remember("design", number);
    draw();
  }
  function draw() {
    const chosen = points[picker.input.selectedIndex];
    drawing.show(differencePicture(network, designOf(cheapest), designOf(chosen)));
    chart.draw([curve(points, chosen)], {
      height: 340,
      xaxis: axisTitle(unitLabel("Expected cost", network.units.money)),
      yaxis: axisTitle(unitLabel("Risk", network.units.money)),
    });
  }
  draw();

  const messages = h("");
  const evaluate = (point) => () =>
    startRun(api, `instances/${run.instance_id}/evaluate`, {
      ...designOf(point),
      ...riskOptions(run),
      risk_weight: point.from_weight,
    });
  const columns = [
    textColumn("Design", (point) => point.number),
    textColumn(result.proven ? "Best for weights" : "Best found for weights", weights),
    network.sites.length
      ? numberColumn("Sites", (point) => amount(point.sites.length))
      : numberColumn("Edges", (point) => amount(point.design.length)),
    numberColumn("Expected cost", (point) => amount(point.expected_cost)),
    numberColumn("Over the cheapest", (point) => signed(point.expected_cost - cheapest.expected_cost)),
    numberColumn("Risk", (point) => amount(point.risk)),
    textColumn("Standing", (point) => (point.proven ? "proven" : "best found")),
    textColumn("Flows", (point) => actionButton("Evaluate", messages, evaluate(point), ".link")),
  ];
  return [
    h(
      ".halves",
      card(
        "What safety costs",
        "Lower is safer, and further left is cheaper. Pick a design to see it.",
        chart.element,
      ),
      drawing.element,
    ),
    card("Designs on the frontier", null, table("Designs on the frontier", columns, points), messages),
  ];
}

/** Each point's number, unless it would run into one that is already shown. */
function labels(points, chosen) {
  const apart = (a, b, key) =>
    Math.abs(a[key] - b[key]) > 0.04 * Math.abs(points[0][key] - points.at(-1)[key]);
  const shown = [chosen];
  for (const point of points) {
    if (shown.every((other) => apart(point, other, "risk") || apart(point, other, "expected_cost")))
      shown.push(point);
  }
  return points.map((point) => (shown.includes(point) ? point.number : ""));
}

function curve(points, chosen) {
  return {
    x: points.map((point) => point.expected_cost),
    y: points.map((point) => point.risk),
    text: labels(points, chosen),
    customdata: points.map((point) => point.number),
    mode: "lines+markers+text",
    textposition: "top right",
    textfont: { color: COLOURS.ink, size: 13 },
    cliponaxis: false,
    line: { color: COLOURS.grey, width: 1.5, dash: "4px,3px" },
    marker: {
      size: points.map((point) => (point === chosen ? 18 : 12)),
      color: points.map((point) => (point === chosen ? COLOURS.orange : COLOURS.blue)),
      opacity: 1,
    },
    ...hover(points, (point) => [
      `Design ${point.number}`,
      `Expected cost ${amount(point.expected_cost)}`,
      `Risk ${amount(point.risk)}`,
      `${point.proven ? "Best" : "Best found"} at risk weights ${weights(point)}`,
    ]),
  };
}
