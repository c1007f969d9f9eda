// Why some scenarios cannot be carried, shown on the network.
import { recall, remember } from "../address.js";
import { fill, h } from "../dom.js";
import { amount, listed } from "../format.js";
import { Drawing } from "../network/drawing.js";
import { bottleneckPicture } from "../network/pictures.js";
import { card, numberColumn, table, textColumn } from "../parts/blocks.js";
import { select } from "../parts/controls.js";
import { alertNotice } from "../parts/notices.js";

export function diagnosisAnswer(api, network, { diagnosis, design }, searched) {
  const lead = searched && alertNotice("No design can carry this demand.", diagnosis.summary);
  if (!diagnosis.scenarios.length) return lead;
  const side = h(".stack");
  const options = diagnosis.scenarios.map(({ id }) => [id, id]);
  const picker = select("Failing scenario", options, recall("scenario"), (id) => {
    remember("scenario", id);
    draw();
  });
  const drawing = new Drawing(network, api.signal, "Where it fails", picker.element);

  function draw() {
    const scenario = diagnosis.scenarios[picker.input.selectedIndex];
    drawing.show(bottleneckPicture(network, scenario, design));
    fill(side, shortfallCard(scenario), bottleneckCard(scenario), missingCard(scenario));
  }
  draw();
  return [lead, h(".split", drawing.element, side)];
}

function shortfallCard({ shortfall, commodities }) {
  const columns = [
    textColumn("Commodity", (each) => each.commodity),
    numberColumn("Demand", (each) => amount(each.demand)),
    numberColumn("Short by", (each) => amount(each.shortfall)),
  ];
  return card(
    "What falls short",
    `At least ${amount(shortfall)} cannot be delivered.`,
    table("Shortfalls", columns, commodities),
  );
}

function bottleneckCard({ bottlenecks }) {
  const columns = [
    textColumn("Edge", (each) => each.edge),
    numberColumn("Capacity", (each) => amount(each.capacity)),
  ];
  return (
    bottlenecks.length > 0 &&
    card("Bottleneck", "More capacity here would deliver more.", table("Bottleneck", columns, bottlenecks))
  );
}

function missingCard({ missing_connections: missing }) {
  const columns = [
    textColumn("Commodity", (each) => each.commodity),
    textColumn("Route", (each) => `${each.origin} → ${each.destination}`),
    textColumn("Unusable edges", (each) => listed(each.unusable_edges) || "none"),
  ];
  return missing.length > 0 && card("No route at all", null, table("Missing connections", columns, missing));
}
