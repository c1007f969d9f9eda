// Charts, drawn by Plotly.
import { fill, h } from "../dom.js";
import { shortened } from "../format.js";
import { loadLibrary } from "../libraries.js";

// From Okabe and Ito's palette, which colour-blind readers can tell apart.
export const COLOURS = {
  blue: "#0072b2",
  sky: "#56b4e9",
  orange: "#e69f00",
  vermilion: "#d55e00",
  green: "#009e73",
  pink: "#cc79a7",
  grey: "#8a98a8",
  ink: "#16222f",
};

const AXIS = {
  gridcolor: "#e9edf2",
  zerolinecolor: "#c3ccd7",
  automargin: true,
  fixedrange: true,
  exponentformat: "B",
  ticklabelstandoff: 4,
  tickangle: 0,
};
/** Plotly reads tags and entities in any text, so every name from a file must pass through here. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** The part of a trace that gives each point a hover text, from a list of lines. */
export function hover(points, lines) {
  return {
    hoverinfo: "text",
    hovertext: points.map((point) =>
      lines(point)
        .filter(Boolean)
        .map((line) => plain(shortened(line, 60)))
        .join("<br>"),
    ),
  };
}

/** One row for each name, from the top. Rows are numbered, so that names like 1 or 2024-05 stay names. */
export function rowAxis(names) {
  const ticktext = names.map((name) => plain(shortened(name, 20)));
  const range = [names.length - 0.4, -0.6];
  return { tickvals: names.map((_, row) => row), ticktext, range, showgrid: false, zeroline: false };
}

export const rowsHeight = (count) => Math.max(70 + 24 * count, 150);
export const axisTitle = (text) => ({ title: { text: plain(text), standoff: 8, font: { size: 12 } } });

/** A chart that fills the room that it is given, at least its layout's height, and lets go of everything when the view ends. */
export function createChart(label, signal, onPick) {
  const element = h(".chart", { role: "img", "aria-label": label });
  const legend = h(".row.legend");
  const frame = h(".chart-frame", element);
  const whole = h(".figure", legend, frame);
  let figure = null;

  async function render() {
    const Plotly = await loadLibrary("plotly.min.js", "Plotly");
    if (!figure || !element.clientWidth || signal.aborted) return;
    const isFirst = !element.on;
    await Plotly.react(element, figure.traces, styled(figure.layout, element), { displayModeBar: false });
    if (isFirst && onPick) element.on("plotly_click", ({ points }) => onPick(points[0]));
  }

  const observer = new ResizeObserver(render);
  observer.observe(element);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    window.Plotly?.purge(element);
  });

  function draw(traces, layout) {
    figure = { traces, layout };
    frame.style.minHeight = `${layout.height}px`;
    fill(legend, traces.filter(({ name, x }) => name && x.length).map(legendKey));
    render();
    return whole;
  }
  return { element: whole, draw };
}

// Plotly's own legend takes too much of a narrow chart.
function legendKey({ name, line, marker }) {
  const style = line
    ? { borderTop: `2px ${line.dash ? "dashed" : "solid"} ${line.color}` }
    : { background: marker.color };
  return h("span", h(line ? "i.line" : "i.swatch", { style }), name);
}

function styled(layout, { clientWidth: width, clientHeight: height }) {
  return {
    margin: { l: 8, r: 12, t: 8, b: 8 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 11.5, color: "#566575" },
    hoverlabel: { bgcolor: "#12263a", bordercolor: "#12263a", font: { color: "#fff" }, align: "left" },
    hovermode: "closest",
    dragmode: false,
    bargap: 0.3,
    barcornerradius: 3,
    ...layout,
    width,
    height,
    showlegend: false,
    xaxis: { ...AXIS, ...layout.xaxis },
    yaxis: { ...AXIS, ...layout.yaxis },
  };
}
