// The picture of one design against another. Each has `design`, `sites` and `modules`.
import { COLOURS } from "../charts/plot.js";
import { markKey, markScale, siteMark, supplyKey } from "./marks.js";
import { modulesOn } from "./model.js";
import { backgroundKeys, backgroundLook, legendKey, NEUTRAL, sizeText } from "./styles.js";

const LOOKS = {
  kept: { ...NEUTRAL, width: 2 },
  added: { colour: COLOURS.blue, width: 5, onTop: true },
  resized: { colour: COLOURS.orange, width: 5, cased: true, onTop: true },
  dropped: { colour: COLOURS.vermilion, width: 3.5, dash: "7 4", onTop: true },
};
const MARKS = {
  kept: siteMark("#566575"),
  added: siteMark(COLOURS.blue, 1, 9),
  resized: siteMark(COLOURS.orange, 0.5, 9),
  dropped: { shape: "crossed", radius: 7 },
};

export function differencePicture(network, before, after, names = {}) {
  const { size: sizeLabel = "Size", ...given } = names;
  const labels = { added: "Added", resized: "Resized", dropped: "Dropped", kept: "In both", ...given };
  const [had, has] = [before, after].map(({ design, sites }) => ({
    edges: new Set(design),
    nodes: new Set(sites),
  }));
  const sizes = (asset) => [before, after].map((side) => sizeText(asset, modulesOn(side, asset)));
  function change(asset) {
    const [was, is] = [had, has].map((side) => side[asset.kind].has(asset.id));
    if (was !== is) return is ? "added" : "dropped";
    const [old, size] = asset.modules.length ? sizes(asset) : [];
    return old !== size ? "resized" : (is || size) && "kept";
  }
  const keys = (assets, looks, key) => {
    const present = new Set(assets.map(change));
    return Object.keys(labels).map((kind) => present.has(kind) && key(looks[kind], labels[kind]));
  };
  const slimness = had.edges.size > 200 ? 0.35 : 1;
  return {
    look(edge) {
      const look = LOOKS[change(edge)];
      return look ? { ...look, width: slimness * look.width } : backgroundLook(network, edge);
    },
    mark(node) {
      const mark = MARKS[change(node)];
      return mark && { ...mark, radius: mark.radius * markScale(network), note: sizes(node)[1] };
    },
    facts: (asset) => [
      change(asset) && ["Status", labels[change(asset)]],
      sizes(asset).some(Boolean) && [
        sizeLabel,
        [...new Set(sizes(asset))].map((size) => size || "none").join(" → "),
      ],
    ],
    legend: [
      keys([...network.nodes.values()], MARKS, markKey),
      keys(network.edges, LOOKS, legendKey),
      supplyKey(network),
    ],
    backgroundLegend: backgroundKeys(network, "In neither"),
  };
}
