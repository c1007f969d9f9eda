// All runs.
import { recall, remember } from "../address.js";
import { h } from "../dom.js";
import { heading } from "../parts/blocks.js";
import { select } from "../parts/controls.js";
import { runList } from "../parts/lists.js";

const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"];

export async function runsView({ api, show }) {
  const status = STATUSES.find((each) => each === recall("status"));
  const list = h("section.card", await runList(api, { status }));
  const filter = select(
    "Status",
    [["", "Any"], ...STATUSES.map((each) => [each, each])],
    status,
    async (chosen) => {
      remember("status", chosen);
      const filtered = await runList(api, { status: chosen || null }).catch((error) => error.message);
      if (filter.input.value === chosen) list.replaceChildren(filtered);
    },
  );
  show("Runs", heading("Runs", "Newest first.", filter.element), list);
}
