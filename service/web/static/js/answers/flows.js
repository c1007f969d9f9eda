// A design's flows, one scenario at a time: on the network, and as tables.
import { recall, remember } from "../address.js";
import { fill, h } from "../dom.js";
import { amount, listed, percent, unitLabel } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { flowPicture } from "../network/flowing.js";
import { modulesOn, own } from "../network/model.js";
import { capacityText, endsText, sizeText } from "../network/styles.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { select } from "../parts/controls.js";
import { problemNotice } from "../parts/notices.js";

const MOST_ROWS = 300;

function moduleCost(solution, asset) {
  const counts = modulesOn(solution, asset);
  return asset.modules.reduce((sum, { id, cost }) => sum + cost * (own(counts, id) ?? 0), 0);
}

export class FlowExplorer {
  tables = h(".stack");
  #flows = null;
  #note = h(".stack.small");

  constructor(api, network, run, scenarios) {
    Object.assign(this, { api, network, run });
    const scenarioOptions = scenarios.map(({ id, probability }) => [id, `${id} (${percent(probability)})`]);
    this.scenario = select("Scenario", scenarioOptions, recall("scenario"), (id) => this.choose(id));
    const commodityOptions = [["", "None"], ...network.commodities.map(({ id }) => [id, id])];
    this.commodity = select("Paths of", commodityOptions, recall("commodity"), (id) => {
      remember("commodity", id);
      if (this.#flows) this.#draw();
    });
    this.drawing = new Drawing(network, api.signal, "Network", this.scenario.element, this.commodity.element);
    this.drawing.element.append(this.#note);
  }

  choose(scenarioId) {
    this.scenario.input.value = scenarioId;
    remember("scenario", scenarioId);
    this.refresh().catch((error) => this.api.signal.aborted || fill(this.#note, problemNotice(error)));
  }

  async refresh(solution = this.solution) {
    this.solution = solution;
    const flows = await this.api.get(`runs/${this.run.id}/flows`, { scenario: this.scenario.input.value });
    if (flows.scenario !== this.scenario.input.value) return; // overtaken by a later choice
    this.#flows = flows;
    this.#draw();
    const { nodes, edgesById, directed, hasLanes, sites } = this.network;
    const between = textColumn("Between", ({ asset }) => endsText(asset, directed));
    fill(
      this.tables,
      this.#loadsCard(sites.length ? "Open sites" : "Nodes", "Node", flows.nodes ?? [], nodes),
      this.#loadsCard(hasLanes ? "Edges in use" : "Built edges", "Edge", flows.edges, edgesById, between),
    );
  }

  #loadsCard(title, noun, loads, assets, ...more) {
    const { units } = this.network;
    const rows = loads.map((load) => ({ ...load, asset: assets.get(load.id) }));
    const where = (test, ...columns) => (rows.some(test) ? columns : []);
    const name = ({ id, asset }) =>
      this.drawing.editor
        ? h("button.button.link", { type: "button", onclick: () => this.drawing.pick(asset) }, id)
        : id;
    const columns = [
      textColumn(noun, name),
      ...more,
      ...where(
        ({ asset }) => asset.modules.length,
        textColumn("Size", ({ asset }) => sizeText(asset, modulesOn(this.solution, asset)) || "–"),
      ),
      ...where(
        ({ asset }) => asset.fixedCost,
        numberColumn(unitLabel("Fixed cost", units.money), ({ asset }) => amount(asset.fixedCost)),
      ),
      ...where(
        ({ asset }) => asset.modules.length,
        numberColumn(unitLabel("Module cost", units.money), ({ asset }) => amount(moduleCost(this.solution, asset))),
      ),
      numberColumn(unitLabel("Load", units.flow), ({ load }) => amount(load)),
      ...where(
        ({ capacity }) => capacity !== null,
        numberColumn("Capacity", ({ capacity }) => capacityText(capacity)),
        numberColumn("Utilisation", ({ utilisation }) => percent(utilisation)),
      ),
    ];
    rows.sort((a, b) => b.utilisation - a.utilisation || b.load - a.load);
    return (
      rows.length > 0 &&
      card(title, "In the chosen scenario, fullest first.", table(title, columns, rows, MOST_ROWS))
    );
  }

  #draw() {
    const commodity = this.network.commodities.find(({ id }) => id === this.commodity.input.value);
    this.drawing.show(flowPicture(this.network, this.solution, this.#flows, commodity));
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
