// One instance: its network, its tables, its runs, and the form that starts another.
import { go, instanceAddress } from "../address.js";
import { attachWhatIf } from "../changes/desk.js";
import { h } from "../dom.js";
import { dimensions } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { loadNetwork } from "../network/model.js";
import { instancePicture } from "../network/pictures.js";
import { card, heading } from "../parts/blocks.js";
import { actionButton, actionForm, field, numberInput, select } from "../parts/controls.js";
import { exportButtons } from "../parts/exports.js";
import { runList } from "../parts/lists.js";
import { readingNotices } from "../parts/reading.js";
import { tablesCard } from "../parts/tables.js";
import { todayForm } from "../parts/today.js";
import { startRun } from "../runs.js";

const MOST_EDGES_AT_FIRST = 2000;

export async function instanceView({ api, show }, id) {
  const [network, runs] = await Promise.all([loadNetwork(api, id), runList(api, { instance_id: id })]);
  const { name, directed, dimensions: size, parent_id: parent } = network.summary;
  const [path, messages] = [`instances/${id}`, h("")];
  const remove = async () => {
    if (!confirm(`Delete ${name} and all its runs?`)) return;
    await api.delete(path);
    go("#/");
  };
  const start = startCard(api, path);
  const drawing = new Drawing(network, api.signal, "Network");
  drawing.backgroundName.textContent = "All edges";
  drawing.background.checked = !network.hasLanes && network.edges.length <= MOST_EDGES_AT_FIRST;
  attachWhatIf(api, drawing, start.options);
  const kind = directed ? "directed" : network.source.duplex ? "duplex" : "undirected";
  show(
    name,
    heading(
      name,
      [
        `${dimensions(size)} · ${kind}`,
        parent && [" · changed from ", h("a", { href: instanceAddress(parent) }, "another instance")],
      ],
      exportButtons(api, messages, { path, jsonPart: "document", name }),
      actionButton("Delete", messages, remove),
    ),
    messages,
    readingNotices(network.summary),
    h(
      ".split.reversed",
      h(".stack", start.element, todayForm(api, network, start.options)),
      drawing.show(instancePicture(network)),
    ),
    card("Runs", null, runs),
    tablesCard(network, (asset) => drawing.pick(asset)),
  );
}

function startCard(api, path) {
  const weights = {};
  const [riskWeight, timeLimit, level] = [numberInput(1, weights), numberInput(10), numberInput(0.9)];
  const messages = h("");
  const levelField = field("CVaR level", level, "At 0.9, the worst tenth of outcomes counts.");
  const measures = [
    ["upside", "Excess over the mean"],
    ["cvar", "CVaR: the worst outcomes"],
  ];
  const measure = select("Measure of risk", measures, "upside", (chosen) => {
    levelField.hidden = level.disabled = chosen !== "cvar";
    weights.max = chosen === "cvar" ? 1 : Infinity;
    riskWeight.dispatchEvent(new Event("change"));
  });
  levelField.hidden = true;
  const name = h("input", { maxlength: 100 });
  const resume = h("input", { type: "checkbox", checked: true });
  const button = h("button.button.primary", "Start");
  const options = () => ({
    risk_weight: riskWeight.valueAsNumber,
    risk_measure: measure.input.value,
    ...(!levelField.hidden && { cvar_level: level.valueAsNumber }),
    time_limit: timeLimit.valueAsNumber,
  });
  const start = () =>
    startRun(api, `${path}/runs`, {
      ...options(),
      name: name.value.trim() || undefined,
      memory: resume.checked ? "resume" : "off",
    });
  const form = actionForm(
    ".stack",
    button,
    messages,
    start,
    field(
      "Risk weight",
      riskWeight,
      "At 0, only the average cost counts. Higher weights pay more to keep bad scenarios cheap.",
    ),
    field("Measure of risk", measure.input),
    levelField,
    field("Time limit in seconds", timeLimit, "The run ends sooner once it has proven its design the best."),
    field("Name for the run", name, "Optional."),
    h("label.inline", resume, "Use and add to this network's memory"),
    button,
    messages,
  );
  return {
    options,
    element: card("Find a design", "The objective is the expected cost + risk weight × risk.", form),
  };
}
