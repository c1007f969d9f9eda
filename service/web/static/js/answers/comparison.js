// One design against a baseline.
import { runAddress } from "../address.js";
import { scenarioBars } from "../charts/costs.js";
import { COLOURS, createChart } from "../charts/plot.js";
import { h } from "../dom.js";
import { comparisonRows, figureRows, STAGES } from "../figures.js";
import { amount, listed, shortId, signed, unitLabel } from "../format.js";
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

export async function comparisonAnswer({ api, network, run }, { comparison, changes: sentences }) {
  const { baseline_run_id: baselineId, run_id: runId } = run.parameters;
  const link = (id) => h("a", { href: runAddress(id) }, `run ${shortId(id)}`);
  // What is dropped may exist in the baseline's instance only.
  const baseline =
    comparison.edges_dropped.every((id) => network.edgesById.has(id)) &&
    (comparison.sites_dropped ?? []).every((id) => network.nodes.has(id))
      ? null
      : await baselineNetwork(api, baselineId);
  return [
    h("p.muted", "From ", link(baselineId), " (before) to ", link(runId), " (after)."),
    changedCard(sentences),
    changes(api, baseline ? mergeNetworks(baseline, network) : network, comparison),
  ];
}

export async function whatIfAnswer({ api, network, run }, result) {
  const { solution, comparison, effect, changes: sentences } = result;
  const panel = new SolutionPanel(api, network);
  await panel.update(run, solution);
  const stages = Object.entries(STAGES).filter(([key]) => result[key]);
  const costs = figuresCard(
    network,
    figureRows(stages.map(([key]) => result[key])),
    stages.map(([key, name]) => name + (result[key].status === "infeasible" ? " (fails)" : "")),
  );
  const [shown, title, sides] = effect
    ? [effect, "What the change does", [STAGES.before, STAGES.solution]]
    : [comparison, "What planning anew gains", [STAGES.baseline, STAGES.solution]];
  return [
    changedCard(sentences),
    shown
      ? [h("h2", title), changes(api, network, shown, sides, costs), h("h2", "The new design")]
      : stages.length > 1 && costs,
    panel.element,
  ];
}

function changedCard(sentences = []) {
  const lines = sentences.map((sentence) => h("p", sentence));
  return lines.length > 0 && card("What was changed", null, lines);
}

/** The change is that from the first of the `sides` to the last. */
function figuresCard({ units }, rows, sides) {
  const columns = [
    textColumn("Figure", ({ name, part }) => (part ? name : h("strong", name))),
    ...sides.map((side, at) => numberColumn(side, ({ values }) => amount(values[at]))),
    numberColumn("Change", ({ change }) => signed(change)),
  ];
  const hint = "The expected cost with its parts, then risk and the objective.";
  return card(unitLabel("Figures", units.money), hint, table("Figures", columns, rows));
}

async function baselineNetwork(api, runId) {
  try {
    return await loadNetwork(api, (await api.get(`runs/${runId}`)).instance_id);
  } catch (error) {
    if (error.status === 404) return null; // deleted since; the comparison stands without it
    throw error;
  }
}

function changes(api, network, comparison, sides = ["Before", "After"], costs = null) {
  const { risk_weight: weight, scenarios } = comparison;
  const rows = comparisonRows(comparison);
  const figure = ({ name, values, change }) => [
    `Change in ${name.toLowerCase()}`,
    signed(change),
    values.map(amount).join(" → "),
  ];
  const picture = differencePicture(
    network,
    sideOf(comparison, "dropped", "before"),
    sideOf(comparison, "added", "after"),
    { size: "Modules that differ" },
  );
  const scenarioCard = card(
    "Scenarios",
    "The whole cost in each. A dash: that side lacks the scenario, or cannot carry it.",
    table("Scenarios", columns(sides), scenarios),
  );
  return [
    figures(
      ...rows.filter(({ part, change }) => !part && change !== null).map(figure),
      weight.change !== 0 && figure({ name: "Risk weight", values: [weight.before, weight.after], ...weight }),
    ),
    h(
      ".split",
      new Drawing(network, api.signal, "What changes").show(picture),
      h(".stack", movesCards(network, comparison), changeCard(api.signal, scenarios)),
    ),
    costs ?? figuresCard(network, rows, sides),
    scenarioCard,
  ];
}

/** One side's design. Of its modules, only those that differ are known. */
function sideOf(comparison, fate, side) {
  const held = (noun) => [fate, "kept"].flatMap((each) => comparison[`${noun}_${each}`] ?? []);
  const sized = (kind) => {
    const rows = (comparison.module_changes ?? []).filter((each) => each.kind === kind && each[side]);
    const counts = (own) => Object.fromEntries(own.map((each) => [each.module, each[side]]));
    return Object.fromEntries(
      [...Map.groupBy(rows, ({ asset }) => asset)].map(([asset, own]) => [asset, counts(own)]),
    );
  };
  return {
    design: held("edges"),
    sites: held("sites"),
    modules: { edges: sized("edges"), nodes: sized("nodes") },
  };
}

function movesCards({ sites }, comparison) {
  const line = (label, ids = []) =>
    h("p", h("strong", `${label} (${ids.length}): `), listed(ids, 20) || "none");
  const resized = (kind) => {
    const rows = (comparison.module_changes ?? []).filter((each) => each.kind === kind);
    return (
      rows.length > 0 &&
      line(
        "Modules",
        rows.map(({ asset, module, before, after }) => `${asset} ${signed(after - before)} ${module}`),
      )
    );
  };
  const { edges_added: added, edges_dropped: dropped } = comparison;
  return [
    (sites.length > 0 || resized("nodes")) &&
      card(
        "Sites",
        null,
        line("Opened", comparison.sites_added),
        line("Closed", comparison.sites_dropped),
        resized("nodes"),
      ),
    (!sites.length || added.length + dropped.length > 0 || resized("edges")) &&
      card("Edges", null, line("Added", added), line("Dropped", dropped), resized("edges")),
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
  const bars = scenarioBars(shared, "Change in cost");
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
