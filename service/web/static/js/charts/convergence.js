// The objective and the lower bound closing in on each other.
import { amount, seconds } from "../format.js";
import { axisTitle, COLOURS, createChart, hover } from "./plot.js";

export function convergenceChart(signal) {
  const chart = createChart("Objective and lower bound over time", signal);

  function update(events, progress) {
    const points = [...events, progress];
    const line = (key, name, style) => {
      const known = points.filter((point) => point[key] !== null);
      return {
        name,
        x: known.map((point) => point.seconds),
        y: known.map((point) => point[key]),
        mode: "lines+markers",
        line: { shape: "hv", width: 2, ...style },
        marker: { size: known.map((_, index) => (index === known.length - 1 ? 7 : 0)), opacity: 1 },
        cliponaxis: false,
        ...hover(known, (point) => [`${name}: ${amount(point[key])}`, `after ${seconds(point.seconds)}`]),
      };
    };
    const traces = [
      line("objective", "Best design", { color: COLOURS.blue }),
      line("lower_bound", "Lower bound", { color: COLOURS.orange, dash: "4px,2px" }),
    ];
    const xaxis = { ...axisTitle("Seconds"), rangemode: "tozero", showgrid: false };
    chart.draw(traces, { height: 220, xaxis, yaxis: { range: closeUp(traces, progress) } });
  }
  return { element: chart.element, update };
}

/** The first design and bound can be so far out that they would flatten all the rest. */
function closeUp(traces, { objective, lower_bound: bound }) {
  if (!objective || bound === null) return undefined;
  const reach = Math.max(objective - bound, 0.08 * objective);
  const values = traces.flatMap((trace) => trace.y);
  const low = Math.max(
    values.reduce((a, b) => Math.min(a, b)),
    bound - reach,
  );
  const high = Math.min(
    values.reduce((a, b) => Math.max(a, b)),
    objective + reach,
  );
  const margin = 0.08 * (high - low) || 0.01 * objective;
  return [low - margin, high + margin];
}
