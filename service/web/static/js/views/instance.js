// One instance: its network, its runs, and the form that starts another.
import { go } from "../address.js";
import { h } from "../dom.js";
import { dimensions } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { loadNetwork } from "../network/model.js";
import { instancePicture } from "../network/pictures.js";
import { card, heading, table, textColumn } from "../parts/blocks.js";
import { actionButton, actionForm, field, numberInput } from "../parts/controls.js";
import { exportButtons } from "../parts/exports.js";
import { runList } from "../parts/lists.js";
import { startRun } from "../parts/questions.js";
import { readingNotices } from "../parts/reading.js";

export async function instanceView({ api, show }, id) {
  const [network, runs] = await Promise.all([loadNetwork(api, id), runList(api, { instance_id: id })]);
  const { name, directed, dimensions: size } = network.summary;
  const [path, messages] = [`instances/${id}`, h("")];
  const remove = async () => {
    if (!confirm(`Delete ${name} and all its runs?`)) return;
    await api.delete(path);
    go("#/");
  };
  show(
    name,
    heading(
      name,
      `${dimensions(size)} · ${directed ? "directed" : "undirected"}`,
      exportButtons(api, messages, { path, jsonPart: "document", name }),
      actionButton("Delete", messages, remove),
    ),
    messages,
    readingNotices(network.summary),
    h(
      ".split.reversed",
      h(".stack", startCard(api, path), commoditiesCard(network)),
      new Drawing(network, api.signal, "Network").show(instancePicture(network)),
    ),
    card("Runs", null, runs),
  );
}

function commoditiesCard({ commodities }) {
  const columns = [
    textColumn("Commodity", (each) => each.id),
    textColumn("Route", (each) => `${each.origin} → ${each.destination}`),
  ];
  const list = table("Commodities", columns, commodities);
  list.classList.add("short");
  return card("What must be carried", null, list);
}

function startCard(api, path) {
  const [riskWeight, timeLimit, messages] = [numberInput(1), numberInput(10), h("")];
  const resume = h("input", { type: "checkbox", checked: true });
  const button = h("button.button.primary", "Start");
  const start = () =>
    startRun(api, `${path}/runs`, {
      risk_weight: riskWeight.valueAsNumber,
      time_limit: timeLimit.valueAsNumber,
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
    field("Time limit in seconds", timeLimit, "The run ends sooner once it has proven its design the best."),
    h("label.inline", resume, "Use and add to this network's memory"),
    button,
    messages,
  );
  return card(
    "Find a design",
    "The objective is fixed cost + expected routing cost + risk weight × risk.",
    form,
  );
}
