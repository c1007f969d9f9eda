// One design against a baseline.
import { runAddress } from "../address.js";
import { scenarioBars } from "../charts/costs.js";
import { COLOURS, createChart } from "../charts/plot.js";
import { h } from "../dom.js";
import { amount, listed, shortId, signed } from "../format.js";
import { differencePicture } from "../network/difference.js";
import { Drawing } from "../network/drawing.js";
import { loadNetwork, mergeNetworks } from "../network/model.js";
import { card, figures, numberColumn, table, textColumn } from "../parts/blocks.js";
import { SolutionPanel } from "./solution.js";

const columns = ([before, after]) => [
  textColumn("Scenario", (each) => each.id),
  numberColumn(before, (each) => amount(each.total_cost.before)),
  numberColumn(after, (each) => amount(each.total_cost.after)),
  numberColumn("Change", (each) => signed(each.total_cost.change)),
  numberColumn("Change in unmet demand", (each) => signed(each.unmet_demand.change)),
];

export async function comparisonAnswer({ api, network, run }, { comparison }) {
  const { baseline_run_id: baselineId, run_id: runId } = run.parameters;
  const link = (id) => h("a", { href: runAddress(id) }, `run ${shortId(id)}`);
  // Dropped edges may exist in the baseline's instance only.
  const known = new Set(network.edges.map(({ id }) => id));
  const baseline = comparison.edges_dropped.every((id) => known.has(id))
    ? null
    : await baselineNetwork(api, baselineId);
  return [
    h("p.muted", "From ", link(baselineId), " (before) to ", link(runId), " (after)."),
    changes(api, baseline ? mergeNetworks(baseline, network) : network, comparison),
  ];
}

export async function whatIfAnswer({ api, network, run }, { before, baseline, solution, comparison }) {
  const panel = new SolutionPanel(api, network);
  await panel.update(run, solution);
  const stage = (label, { status, objective }, hint) => {
    const change = before?.objective == null || objective === null ? null : objective - before.objective;
    const hints = [change !== null && hint !== null && `${signed(change)} from before`, hint];
    return [label, status === "infeasible" ? "fails" : amount(objective), hints.filter(Boolean).join(", ")];
  };
  const standing = { optimal: "proven", feasible: "best found" }[solution?.status];
  return [
    figures(
      before && stage("Before the change", before, null),
      baseline && stage("After it, design kept", baseline),
      solution && stage("After it, planned anew", solution, standing),
    ),
    comparison && [
      h("h2", "What planning anew gains"),
      changes(api, network, comparison, ["Design kept", "Planned anew"]),
      h("h2", "The new design"),
    ],
    panel.element,
  ];
}

async function baselineNetwork(api, runId) {
  try {
    return await loadNetwork(api, (await api.get(`runs/${runId}`)).instance_id);
  } catch (error) {
    if (error.status === 404) return null; // deleted since; the comparison stands without it
    throw error;
  }
}

function changes(api, network, comparison, sides = ["Before", "After"]) {
  const {
    edges_added: added,
    edges_dropped: dropped,
    edges_kept: kept,
    risk_weight: weight,
    scenarios,
  } = comparison;
  const figure = (label, { before, after, change }) => [
    label,
    signed(change),
    `${amount(before)} → ${amount(after)}`,
  ];
  const picture = differencePicture(network, [...kept, ...dropped], [...kept, ...added]);
  const edgeLine = (label, ids) =>
    h("p", h("strong", `${label} (${ids.length}): `), listed(ids, 40) || "none");
  return [
    figures(
      figure("Fixed cost", comparison.fixed_cost),
      figure("Expected routing", comparison.expected_routing_cost),
      figure("Risk", comparison.risk),
      weight.change ? figure("Risk weight", weight) : figure("Objective", comparison.objective),
    ),
    h(
      ".split",
      new Drawing(network, api.signal, "What changes").show(picture),
      h(
        ".stack",
        changeCard(api.signal, scenarios),
        card("Edges", null, edgeLine("Added", added), edgeLine("Dropped", dropped)),
      ),
    ),
    card(
      "Scenarios",
      "Fixed plus routing cost. A dash: that side lacks the scenario, or cannot carry it.",
      table("Scenarios", columns(sides), scenarios),
    ),
  ];
}

function changeCard(signal, scenarios) {
  const change = (each) => each.total_cost.change;
  const shared = scenarios.filter((each) => change(each) !== null).sort((a, b) => change(a) - change(b));
  if (!shared.some(change))
    return card(
      "Change by scenario",
      null,
      h("p.empty", shared.length ? "Every scenario costs the same." : "No scenario is priced on both sides."),
    );
  const bars = scenarioBars(shared, "Change in fixed + routing cost");
  const lines = ({ total_cost: cost }) => [
    `${amount(cost.before)} → ${amount(cost.after)} (${signed(cost.change)})`,
  ];
  const traces = [
    bars.trace(
      "Cheaper",
      COLOURS.blue,
      shared.filter((each) => change(each) <= 0),
      change,
      lines,
    ),
    bars.trace(
      "Dearer",
      COLOURS.vermilion,
      shared.filter((each) => change(each) > 0),
      change,
      lines,
    ),
  ];
  return card(
    "Change by scenario",
    null,
    createChart("Change by scenario", signal).draw(traces, { ...bars.layout, barmode: "overlay" }),
  );
}
