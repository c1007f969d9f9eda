// The picture of one design against another.
import { COLOURS } from "../charts/plot.js";
import { backgroundKeys, backgroundLook, edgeFacts, legendKey, NEUTRAL } from "./styles.js";

const LOOKS = {
  kept: { ...NEUTRAL, width: 2 },
  added: { colour: COLOURS.blue, width: 5, onTop: true },
  dropped: { colour: COLOURS.vermilion, width: 3.5, dash: "7 4", onTop: true },
};

export function differencePicture(network, before, after, names = {}) {
  const labels = { added: "Added", dropped: "Dropped", kept: "In both", ...names };
  const [had, has] = [new Set(before), new Set(after)];
  const change = ({ id }) => (has.has(id) ? (had.has(id) ? "kept" : "added") : had.has(id) && "dropped");
  return {
    look: (edge) => LOOKS[change(edge)] ?? backgroundLook(network, edge),
    facts: (edge) => [["Status", labels[change(edge)] ?? "In neither"], ...edgeFacts(edge)],
    legend: [
      Object.entries(labels).map(([kind, label]) => legendKey(LOOKS[kind], label)),
      backgroundKeys(network, "In neither"),
    ],
  };
}
