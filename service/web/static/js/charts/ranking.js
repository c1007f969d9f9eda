// A card with the largest few of some figure, as bars.
import { h } from "../dom.js";
import { amount } from "../format.js";
import { card } from "../parts/blocks.js";
import { axisTitle, createChart, hover, rowAxis, rowsHeight } from "./plot.js";

const MOST_BARS = 12;

export function rankingChart(signal, rows, { title, axis, colour, value, none, name = (row) => row.id }) {
  const ranked = rows.filter(value).sort((a, b) => value(b) - value(a));
  if (!ranked.length) return card(title, null, h("p.empty", none));
  const top = ranked.slice(0, MOST_BARS);
  const trace = {
    type: "bar",
    orientation: "h",
    x: top.map(value),
    y: top.map((_, at) => at),
    marker: { color: colour },
    ...hover(top, (row) => [name(row), `${axis}: ${amount(value(row))}`]),
  };
  const layout = { height: rowsHeight(top.length), xaxis: axisTitle(axis), yaxis: rowAxis(top.map(name)) };
  const hint = ranked.length > MOST_BARS && `The top ${MOST_BARS} of ${amount(ranked.length)}.`;
  return card(title, hint, createChart(title, signal).draw([trace], layout));
}
