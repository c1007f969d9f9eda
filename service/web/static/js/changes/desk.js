// Gathers changes, from a drawing and from its own fields, and runs them as a what-if.
import { Problem } from "../api.js";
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
  const [chips, messages, changes] = [h("span.chips"), h(""), new Map()];

  function start() {
    const all = [...changes.values()];
    const faults = all.filter(({ entry }) => !entry).map(({ text }) => ({ detail: text }));
    if (faults.length) throw new Problem({ status: 422, errors: faults });
    const byKey = Map.groupBy(all, ({ key }) => key);
    const body = Object.fromEntries(
      [...byKey].map(([key, members]) => [key, members.map(({ entry }) => entry)]),
    );
    const name = shortened(all.map(({ text }) => text).join("; "), LONGEST_NAME);
    return startRun(api, `instances/${network.summary.id}/what-if`, { ...basis(), name, changes: body });
  }
  const run = actionButton("Run what-if", messages, start, ".primary");
  const pending = h(".row.pending", { hidden: true }, chips, run);

  function chip({ topic, text, entry, reset }) {
    const onclick = () => {
      reset?.();
      note(topic, null);
    };
    return h(
      entry ? "span.chip" : "span.chip.faulty",
      text,
      h("button.button.link", { type: "button", "aria-label": `Undo: ${text}`, onclick }, "✕"),
    );
  }

  function note(topic, change) {
    if (change) changes.set(topic, { ...change, topic });
    else changes.delete(topic);
    fill(chips, [...changes.values()].map(chip));
    fill(messages);
    pending.hidden = changes.size === 0;
  }

  const desk = (close) => ({
    note,
    noted: (topic) => changes.get(topic),
    done() {
      close?.();
      run.focus();
    },
  });

  drawing.editor = (asset, close) => assetEdits(asset, network, modulesOn(basis(), asset), desk(close));
  const things = network.sites.length ? "a site, a link or a customer" : "a link or a node";
  drawing.element.append(
    h(
      ".stack.foot.what-if",
      h(
        "p",
        h("strong", "What if? "),
        h("span.muted", `Click ${things} to close, force or resize it, or to move its demand.`),
      ),
      h(".row", demandEdit(desk()), ruleEdits(network, desk())),
      pending,
      messages,
    ),
  );
}
