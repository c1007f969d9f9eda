// Today's network: an evaluation with the tag `today`, which reports measure their saving against.
import { h } from "../dom.js";
import { startRun, TODAY_TAG } from "../runs.js";
import { actionForm } from "./controls.js";
import { sizeControl } from "./sizes.js";

const TODAY = { name: "Today's network", tags: [TODAY_TAG] };
const MOST_CHOICES = 300;
const NEEDS_LANES =
  "Some customers have a single source, so today's network must also say which lane serves each. " +
  "That can be given with the command or the API, but not on this page.";

/** What a plan may not have can still be there today. */
const isOptional = ({ status, isSite, fixedCost, closingCost }) =>
  status === "candidate" || (status === "forbidden" && Boolean(isSite || fixedCost || closingCost));
const choices = ({ sites, edges }) =>
  [...sites, ...edges].filter(
    (asset) => isOptional(asset) || (asset.modules.length && asset.status !== "forbidden"),
  );
const isSingleSourced = ({ nodes }) => [...nodes.values()].some(({ record }) => record.single_source);

function request(assets, countsOf) {
  const ofKind = (kind) => assets.filter((asset) => asset.kind === kind);
  const built = (kind) =>
    ofKind(kind)
      .filter(({ status }) => status !== "available")
      .map(({ id }) => id);
  const sized = (kind) =>
    Object.fromEntries(
      ofKind(kind)
        .filter(({ modules }) => modules.length)
        .map((asset) => [asset.id, countsOf(asset)]),
    );
  return {
    ...TODAY,
    design: built("edges"),
    sites: built("nodes"),
    modules: { edges: sized("edges"), nodes: sized("nodes") },
  };
}

export function todayForm(api, network, options) {
  const assets = choices(network);
  if (!assets.length || assets.length > MOST_CHOICES) return null;
  if (isSingleSourced(network))
    return h("details.card", h("summary", "Today's network"), h("p.muted.small", NEEDS_LANES));
  const controls = new Map(
    assets.map((asset) => {
      const isFixed = !isOptional(asset);
      const box = h("input", {
        type: "checkbox",
        checked: isFixed || asset.closingCost > 0,
        disabled: isFixed,
      });
      return [asset, { box, size: asset.modules.length > 0 && sizeControl(asset) }];
    }),
  );
  const line = ([{ id }, { box, size }]) =>
    h(".row.spread", h("label.inline", box, id), size && size.element);
  const [button, messages] = [h("button.button", "Price today's network"), h("")];
  const price = () => {
    const body = request(
      assets.filter((asset) => controls.get(asset).box.checked),
      (asset) => controls.get(asset).size.counts(),
    );
    return startRun(api, `instances/${network.summary.id}/evaluate`, { ...options(), ...body });
  };
  return h(
    "details.card",
    { open: network.sites.length > 0 },
    h("summary", "Today's network"),
    actionForm(
      ".stack",
      button,
      messages,
      price,
      h("p.muted.small", "Tick what you run today. It pays no closing costs, and reports give the saving against it."),
      h(".scroll.choices", [...controls].map(line)),
      button,
      messages,
    ),
  );
}
