// The first view: add an instance, or go back to one.
import { h } from "../dom.js";
import { card } from "../parts/blocks.js";
import { instanceList, runList } from "../parts/lists.js";
import { uploadCard } from "../parts/upload.js";

export async function homeView({ api, show }) {
  const [instances, runs] = await Promise.all([instanceList(api), runList(api)]);
  show(
    "Instances",
    h(
      ".hero",
      h("h1", "Which links should we build?"),
      h(
        "p",
        "Bring a network and the futures that you plan for. Get a design that is cheap on average and safe in bad scenarios, with proof of how close it is to the best.",
      ),
    ),
    h(".split.reversed", uploadCard(api), card("Instances", null, instances)),
    card("Recent runs", null, runs),
  );
}
