// The best design at each limit of a rule: how many sites, or how large a budget?
import { recall, remember } from "../address.js";
import { PART_COLOURS } from "../charts/costs.js";
import { axisTitle, COLOURS, createChart, hover } from "../charts/plot.js";
import { h } from "../dom.js";
import { PARTS } from "../figures.js";
import { amount, exact, listed, provenGap, shortened, signed, unitLabel } from "../format.js";
import { differencePicture } from "../network/difference.js";
import { Drawing } from "../network/drawing.js";
import { designOf, modulesOn } from "../network/model.js";
import { sizeText } from "../network/styles.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { actionButton, select } from "../parts/controls.js";
import { riskOptions, startRun } from "../runs.js";

const STANDINGS = {
  optimal: "proven",
  feasible: "best found",
  infeasible: "impossible",
  unknown: "not reached",
};
const LONGEST_NAME = 100;
const SIDES = { max: "at most", min: "at least", both: "exactly" };

export function sweepAnswer({ api, network, run }, { sweep, limits }) {
  const found = limits.filter(({ objective }) => objective !== null);
  const best = found.reduce((a, b) => (b.objective < a.objective ? b : a), found[0]);
  const axis = unitLabel(
    `${sweep.rule === "sites" ? "Sites" : sweep.rule}, ${SIDES[sweep.side]}`,
    sweep.sum === "cost" && network.units.money,
  );
  const messages = h("");
  const evaluate = (row) => () =>
    startRun(api, `instances/${run.instance_id}/evaluate`, {
      ...designOf(row),
      ...riskOptions(run),
      ...underLimit(network, sweep, row),
    });
  const columns = [
    textColumn(axis, (row) => exact(row.limit)),
    numberColumn("Uses", (row) => amount(row.total)),
    numberColumn(unitLabel("Expected cost", network.units.money), (row) => amount(row.expected_cost)),
    numberColumn("Risk", (row) => amount(row.risk)),
    numberColumn("Objective", (row) => amount(row.objective)),
    numberColumn("Over the best", (row) =>
      signed(row.objective === null ? null : row.objective - best.objective),
    ),
    numberColumn("Proven gap", (row) => provenGap(row.gap)),
    textColumn("Standing", (row) => STANDINGS[row.status]),
    textColumn("Design", (row) => row.cause ?? designText(network, row)),
    textColumn("Plan", (row) => row.design && actionButton("Evaluate", messages, evaluate(row), ".link")),
  ];
  return [
    best && pictures(api, network, found, best, axis),
    card("Each limit", null, table("Each limit", columns, limits), messages),
  ];
}

/** A row's design is judged, and asked about, under the row's limit. */
function underLimit({ rules }, { rule, side, sites }, { limit }) {
  const name = shortened(`${rule} ${SIDES[side]} ${exact(limit)}`, LONGEST_NAME);
  const own = rules.find(({ id }) => String(id) === rule);
  const limits = side === "both" ? { min: limit, max: limit } : { [side]: limit };
  if (own && Object.keys(limits).every((key) => own[key] === limit)) return { name };
  const terms = own ? {} : { sum: "count", nodes: sites ?? "all" };
  return { name, changes: { set_rules: [{ id: rule, ...terms, ...limits }] } };
}

/** Its sites or else its edges, with their sizes. */
function designText({ nodes, edgesById }, row) {
  const assets = row.sites?.length ? row.sites.map((id) => nodes.get(id)) : (row.design ?? []).map((id) => edgesById.get(id));
  const sized = (asset, size = sizeText(asset, modulesOn(row, asset))) => (size ? `${asset.id} (${size})` : asset.id);
  return listed(assets.map((asset) => sized(asset)), 8);
}

function pictures(api, network, rows, best, axis) {
  const options = rows.map(({ limit }) => [String(limit), amount(limit)]);
  const picker = select("Limit", options, recall("limit") ?? String(best.limit), choose);
  const chart = createChart("The objective by limit", api.signal, ({ customdata }) => choose(customdata));
  const drawing = new Drawing(network, api.signal, "Against the best", picker.element);
  function choose(limit) {
    picker.input.value = limit;
    remember("limit", limit);
    draw();
  }
  function draw() {
    const chosen = rows[picker.input.selectedIndex];
    const part = (name, colour, value) => ({
      type: "bar",
      name,
      x: rows.map((_, at) => at),
      y: rows.map(value),
      customdata: options.map(([limit]) => limit),
      marker: { color: colour, opacity: rows.map((row) => (row === chosen ? 1 : 0.6)) },
      ...hover(rows, (row) => [
        `Limit ${amount(row.limit)}`,
        `Objective ${amount(row.objective)}`,
        `${name} ${amount(value(row))}`,
      ]),
    });
    const traces = [
      part(PARTS.assets, PART_COLOURS.assets, (row) => row.fixed_cost - (row.closing_cost ?? 0)),
      part(PARTS.closing, PART_COLOURS.closing, (row) => row.closing_cost ?? 0),
      part(PARTS.routing, PART_COLOURS.routing, (row) => row.expected_routing_cost),
      part("Weighted risk", COLOURS.orange, (row) => row.objective - row.expected_cost),
    ].filter(({ y }) => y.some((value) => value > 1e-9 * best.objective));
    const xaxis = {
      ...axisTitle(axis),
      tickvals: rows.map((_, at) => at),
      ticktext: options.map(([, text]) => text),
      tickangle: "auto",
      zeroline: false,
      showgrid: false,
    };
    chart.draw(traces, {
      height: 340,
      barmode: "stack",
      barcornerradius: 0,
      xaxis,
      yaxis: axisTitle(unitLabel("Objective", network.units.money)),
    });
    drawing.show(differencePicture(network, designOf(best), designOf(chosen)));
  }
  draw();
  return h(
    ".halves",
    card("What each limit costs", "Pick one to see its design.", chart.element),
    drawing.element,
  );
}
