// The first view: add an instance, or go back to one.
import { go, instanceAddress } from "../address.js";
import { h } from "../dom.js";
import { card } from "../parts/blocks.js";
import { actionButton } from "../parts/controls.js";
import { instanceList, runList } from "../parts/lists.js";
import { uploadCard } from "../parts/upload.js";

const EXAMPLES = [
  ["distribution", "Warehouses in France", "Which to keep, close or open, and how large, within a budget."],
  ["backbone", "A backbone in Iberia", "Which fibre routes, with how many modules, survive any one cut."],
  ["freight", "Freight across Europe", "Which links to build, when a pass over the Alps may close."],
];

export async function homeView({ api, show }) {
  const [instances, runs] = await Promise.all([instanceList(api), runList(api)]);
  show(
    "Instances",
    h(
      ".hero",
      h("h1", "What network should we build?"),
      h(
        "p",
        "Bring your sites, your customers and their orders. Get a plan that is cheap on average and safe in bad scenarios, with proof of how close it is to the best, and a report to sign.",
      ),
    ),
    h(".split.reversed", uploadCard(api), h(".stack", examplesCard(api), card("Instances", null, instances))),
    card("Recent runs", null, runs),
  );
}

function examplesCard(api) {
  const messages = h("");
  const example = ([name, title, text]) => {
    const open = async () =>
      go(instanceAddress((await api.post("instances", await api.get("example", { name }))).id));
    return h(".question", h("p", text), actionButton(title, messages, open));
  };
  return card(
    "Try an example",
    "The places are real, and all else is synthetic.",
    h(".thirds", EXAMPLES.map(example)),
    messages,
  );
}
