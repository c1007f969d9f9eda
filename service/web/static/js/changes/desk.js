// Gathers changes, from a drawing and from its own fields, and runs them as a what-if.
import { fill, h } from "../dom.js";
import { shortened } from "../format.js";
import { modulesOn } from "../network/model.js";
import { actionButton } from "../parts/controls.js";
import { startRun } from "../runs.js";
import { assetEdits, demandEdit, ruleEdits } from "./edits.js";

const LONGEST_NAME = 100;

/** `basis()` gives the rest of the request: its options, and the design to measure against if there is one. */
export function attachWhatIf(api, drawing, basis) {
  const { network } = drawing;
  const [pending, messages, changes] = [h(".row.pending"), h(""), new Map()];

  function start() {
    const byKey = Map.groupBy(changes.values(), ({ key }) => key);
    const body = Object.fromEntries(
      [...byKey].map(([key, members]) => [key, members.map(({ entry }) => entry)]),
    );
    const name = shortened([...changes.values()].map(({ text }) => text).join("; "), LONGEST_NAME);
    return startRun(api, `instances/${network.summary.id}/what-if`, { ...basis(), name, changes: body });
  }
  const run = actionButton("Run what-if", messages, start, ".primary");

  function list() {
    const chip = ({ topic, text }) => {
      const onclick = () => changes.delete(topic) && list();
      return h(
        "span.chip",
        text,
        h("button.button.link", { type: "button", "aria-label": `Undo: ${text}`, onclick }, "✕"),
      );
    };
    fill(pending, changes.size > 0 && [[...changes.values()].map(chip), run]);
  }

  function add(change) {
    changes.set(change.topic, change);
    list();
    run.focus();
  }

  drawing.editor = (asset, close) =>
    assetEdits(asset, network, modulesOn(basis(), asset), (change) => {
      close();
      add(change);
    });
  const things = network.sites.length ? "a site, a link or a customer" : "a link or a node";
  drawing.element.append(
    h(
      ".stack.foot.what-if",
      h(
        "p",
        h("strong", "What if? "),
        h("span.muted", `Click ${things} to close, force or resize it, or to move its demand.`),
      ),
      pending,
      h(".row", demandEdit(add), ruleEdits(network, add)),
      messages,
    ),
  );
}
