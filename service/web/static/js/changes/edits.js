// What can be changed about a node or an edge. A change has a `topic`, which a later change of the same
// topic replaces, a `text` for people, and the `key` and `entry` that a what-if's `changes` take.
import { h } from "../dom.js";
import { amount, signed, unitLabel } from "../format.js";
import { sizeText } from "../network/styles.js";
import { numberInput } from "../parts/controls.js";
import { sizeControl } from "../parts/sizes.js";

export function assetEdits(asset, { units }, counts, add) {
  const isEdge = asset.kind === "edges";
  const [close, force] = isEdge
    ? ["Close this link", "Force this link"]
    : ["Close this site", "Force it open"];
  const setStatus = (label, verb, key) => {
    const change = {
      topic: topic(asset, "status"),
      text: `${verb} ${asset.id}`,
      key: `${key}_${isEdge ? "edges" : "sites"}`,
      entry: asset.id,
    };
    return h("button.button", { type: "button", onclick: () => add(change) }, label);
  };
  const isCustomer = !isEdge && !asset.isSite && asset.wants.length > 0;
  return [
    h(
      ".row",
      !isCustomer &&
        asset.status !== "forbidden" &&
        setStatus(isEdge || asset.isSite ? close : "Close this place", "Close", "forbid"),
      ["candidate", "forbidden"].includes(asset.status) && setStatus(force, "Force", "require"),
    ),
    asset.modules.length > 0
      ? sizeEdit(asset, counts, add)
      : (isEdge || asset.isSite || asset.capacity !== null) && capacityEdit(asset, units, add),
    asset.supplies?.map((supply) => supplyEdit(supply, asset, units, add)),
    asset.wants?.length > 0 && demandEdit(add, asset),
  ];
}

/** For one customer, or else for all. */
export function demandEdit(add, node) {
  const input = h("input", { type: "number", min: -100, step: "any", required: true, value: 10 });
  return editForm(node ? "Demand, in %" : "All demand, in %", input, "Move", () =>
    add({
      topic: topic(node ?? {}, "demand"),
      text: `${node ? `Demand at ${node.id}` : "All demand"} ${signed(input.valueAsNumber)}%`,
      key: "scale_demand",
      entry: { factor: 1 + input.valueAsNumber / 100, commodities: node?.wants },
    }),
  );
}

export function ruleEdits({ rules, units }, add) {
  const edit = (rule, side) => {
    const input = numberInput(rule[side]);
    const name = `${rule.id} at ${side === "max" ? "most" : "least"}`;
    return editForm(unitLabel(name, rule.sum === "cost" && units.money), input, "Set", () =>
      add({
        topic: topic(rule, side),
        text: `${name} ${amount(input.valueAsNumber)}`,
        key: "set_rules",
        entry: { id: rule.id, [side]: input.valueAsNumber },
      }),
    );
  };
  return rules.flatMap((rule) =>
    ["min", "max"].filter((side) => rule[side] != null).map((side) => edit(rule, side)),
  );
}

function capacityEdit(asset, units, add) {
  const input = numberInput(asset.capacity ?? asset.peak);
  return editForm(unitLabel("Capacity", units.flow), input, "Resize", () => {
    const capacity = input.valueAsNumber;
    const usual = asset.capacity || asset.peak;
    // Scenarios with capacities of their own would hide a new value, so those move in proportion.
    const how =
      asset.varies && usual
        ? { key: "scale_capacity", entry: { factor: capacity / usual, edges: [asset.id] } }
        : { key: `update_${asset.kind}`, entry: { id: asset.id, capacity } };
    add({ topic: topic(asset, "size"), text: `Resize ${asset.id} to ${amount(capacity)}`, ...how });
  });
}

/** The chosen modules become part of the asset, which the design must then hold. */
function sizeEdit(asset, counts, add) {
  const size = sizeControl(asset, counts);
  return editForm(null, size.element, "Resize", () => {
    const chosen = size.counts();
    const total = (part) =>
      asset.modules.reduce((sum, module) => sum + module[part] * (size.countOf(module) ?? 0), 0);
    const paid = asset.status === "available" ? 0 : asset.fixedCost;
    const entry = {
      id: asset.id,
      status: "required",
      modules: null,
      max_modules: null,
      capacity: asset.capacity + total("capacity"),
      fixed_cost: paid + total("cost"),
    };
    add({
      topic: topic(asset, "status"),
      text: `Force ${asset.id} at size ${sizeText(asset, chosen) || "none"}`,
      key: `update_${asset.kind}`,
      entry,
    });
  });
}

function supplyEdit({ id, product, capacity }, node, units, add) {
  const input = numberInput(capacity);
  return editForm(unitLabel(`Supply of ${product}`, units.flow), input, "Set", () =>
    add({
      topic: topic({ kind: "supplies", id }, "size"),
      text: `Supply of ${product} at ${node.id} ${amount(input.valueAsNumber)}`,
      key: "update_supplies",
      entry: { id, capacity: input.valueAsNumber },
    }),
  );
}

const topic = ({ kind, id }, aspect) => JSON.stringify([kind, id, aspect]);

function editForm(label, input, verb, apply) {
  const onsubmit = (event) => {
    event.preventDefault();
    apply();
  };
  return h(
    "form.edit",
    { onsubmit },
    label ? h("label.inline", h("span", label), input) : input,
    h("button.button", verb),
  );
}
