// A design's flows, one scenario at a time: on the network, and as a table.
import { recall, remember } from "../address.js";
import { fill, h } from "../dom.js";
import { amount, listed, percent } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { flowPicture } from "../network/pictures.js";
import { capacityText, endsText } from "../network/styles.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { select } from "../parts/controls.js";
import { problemNotice } from "../parts/notices.js";

export class FlowExplorer {
  #flows = null;
  #rows = h(".stack");
  #note = h(".stack.small");

  constructor(api, network, run, scenarios) {
    Object.assign(this, { api, network, run, edges: new Map(network.edges.map((edge) => [edge.id, edge])) });
    const scenarioOptions = scenarios.map(({ id, probability }) => [id, `${id} (${percent(probability)})`]);
    this.scenario = select("Scenario", scenarioOptions, recall("scenario"), (id) => this.choose(id));
    const commodityOptions = [["", "None"], ...network.commodities.map(({ id }) => [id, id])];
    this.commodity = select("Paths of", commodityOptions, recall("commodity"), (id) => {
      remember("commodity", id);
      if (this.#flows) this.#draw();
    });
    this.drawing = new Drawing(network, api.signal, "Network", this.scenario.element, this.commodity.element);
    this.drawing.element.append(this.#note);
    this.table = card("Built edges", "In the chosen scenario, fullest first.", this.#rows);
  }

  choose(scenarioId) {
    this.scenario.input.value = scenarioId;
    remember("scenario", scenarioId);
    this.refresh().catch((error) => this.api.signal.aborted || fill(this.#note, problemNotice(error)));
  }

  async refresh() {
    const flows = await this.api.get(`runs/${this.run.id}/flows`, { scenario: this.scenario.input.value });
    if (flows.scenario !== this.scenario.input.value) return; // overtaken by a later choice
    this.#flows = flows;
    this.#draw();
    const columns = [
      textColumn("Edge", ({ id }) => id),
      textColumn("Between", ({ id }) => endsText(this.edges.get(id), this.network.directed)),
      numberColumn("Fixed cost", ({ id }) => amount(this.edges.get(id).fixedCost)),
      numberColumn("Load", ({ load }) => amount(load)),
      numberColumn("Capacity", ({ capacity }) => capacityText(capacity)),
      numberColumn("Utilisation", ({ utilisation }) => percent(utilisation)),
    ];
    fill(
      this.#rows,
      table(
        "Built edges",
        columns,
        flows.edges.toSorted((a, b) => b.utilisation - a.utilisation),
      ),
    );
  }

  #draw() {
    const commodity = this.network.commodities.find(({ id }) => id === this.commodity.input.value);
    this.drawing.show(flowPicture(this.network, this.#flows, commodity));
    const paths = this.#flows.paths.filter((path) => path.commodity === commodity?.id);
    const unmet = this.#flows.unmet.map((each) => `${amount(each.amount)} of ${each.commodity}`);
    const pathLine = (path) =>
      h(
        "p",
        h("strong", amount(path.amount)),
        " by ",
        path.nodes.join(" → "),
        h("span.muted", ` (${path.edges.join(", ")})`),
      );
    fill(
      this.#note,
      commodity && h("", paths.length ? paths.map(pathLine) : "None of it travels in this scenario."),
      unmet.length > 0 && h("p", h("strong", "Not delivered, at a penalty: "), listed(unmet)),
    );
  }
}
