// What can be changed about a node or an edge. A change has a `text` for people, and the `key` and `entry`
// that a what-if's `changes` take. A `desk` notes it under a topic, in place of an earlier one of that topic.
import { h } from "../dom.js";
import { exact, signed, unitLabel } from "../format.js";
import { sizeText } from "../network/styles.js";
import { numberInput } from "../parts/numbers.js";
import { sizeControl } from "../parts/sizes.js";

export function assetEdits(asset, { units }, counts, desk) {
  const isEdge = asset.kind === "edges";
  const [close, force] = isEdge
    ? ["Close this link", "Force this link"]
    : ["Close this site", "Force it open"];
  const setStatus = (label, verb, key) => {
    const change = {
      text: `${verb} ${asset.id}`,
      key: `${key}_${isEdge ? "edges" : "sites"}`,
      entry: asset.id,
    };
    const onclick = () => {
      const topic = topicOf(asset, "status");
      // A size that was typed forces the asset already, and must not be lost.
      if (key === "forbid" || !desk.noted(topic)?.typed) desk.note(topic, change);
      desk.done();
    };
    return h("button.button", { type: "button", onclick }, label);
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
      ? sizeEdit(asset, counts, desk)
      : (isEdge || asset.isSite || asset.capacity !== null) && capacityEdit(asset, units, desk),
    asset.supplies?.map((supply) => supplyEdit(supply, asset, units, desk)),
    asset.wants?.length > 0 && demandEdit(desk, asset),
  ];
}

/** For one customer, or else for all. */
export function demandEdit(desk, node) {
  const input = numberInput(0, { min: -100, suffix: "%" });
  const subject = node ? `Demand at ${node.id}` : "All demand";
  const form = { label: node ? "Demand, in %" : "All demand, in %", input, verb: "Move", subject };
  return editForm(desk, topicOf(node ?? {}, "demand"), form, () => ({
    text: `${subject} ${signed(input.valueAsNumber)}%`,
    key: "scale_demand",
    entry: { factor: 1 + input.valueAsNumber / 100, commodities: node?.wants },
  }));
}

export function ruleEdits({ rules, units }, desk) {
  const edit = (rule, side) => {
    const input = numberInput(rule[side]);
    const subject = `${rule.id} at ${side === "max" ? "most" : "least"}`;
    const form = {
      label: unitLabel(subject, rule.sum === "cost" && units.money),
      input,
      verb: "Set",
      subject,
    };
    return editForm(desk, topicOf(rule, side), form, () => ({
      text: `${subject} ${exact(input.valueAsNumber)}`,
      key: "set_rules",
      entry: { id: rule.id, [side]: input.valueAsNumber },
    }));
  };
  return rules.flatMap((rule) =>
    ["min", "max"].filter((side) => rule[side] != null).map((side) => edit(rule, side)),
  );
}

function capacityEdit(asset, units, desk) {
  const input = numberInput(asset.capacity ?? asset.peak);
  const subject = `Capacity of ${asset.id}`;
  const form = { label: unitLabel("Capacity", units.flow), input, verb: "Resize", subject };
  return editForm(desk, topicOf(asset, "size"), form, () => {
    const capacity = input.valueAsNumber;
    const usual = asset.capacity || asset.peak;
    // Scenarios with capacities of their own would hide a new value, so those move in proportion.
    const how =
      asset.varies && usual
        ? { key: "scale_capacity", entry: { factor: capacity / usual, edges: [asset.id] } }
        : { key: `update_${asset.kind}`, entry: { id: asset.id, capacity } };
    return { text: `Resize ${asset.id} to ${exact(capacity)}`, ...how };
  });
}

/** The design must then hold the asset, with just the chosen modules. The others stay on offer for later. */
function sizeEdit(asset, counts, desk) {
  const size = sizeControl(asset, counts);
  const form = { input: size.element, verb: "Resize", subject: `Size of ${asset.id}` };
  return editForm(desk, topicOf(asset, "status"), form, () => ({
    text: `Force ${asset.id} at size ${sizeText(asset, size.counts()) || "none"}`,
    key: `update_${asset.kind}`,
    entry: {
      id: asset.id,
      status: asset.status === "available" ? undefined : "required",
      modules: asset.record.modules.map((module, at) => ({
        ...module,
        fixed_count: size.countOf(asset.modules[at]),
      })),
    },
  }));
}

function supplyEdit({ id, product, capacity }, node, units, desk) {
  const input = numberInput(capacity);
  const subject = `Supply of ${product} at ${node.id}`;
  const form = { label: unitLabel(`Supply of ${product}`, units.flow), input, verb: "Set", subject };
  return editForm(desk, topicOf({ kind: "supplies", id }, "size"), form, () => ({
    text: `${subject} ${exact(input.valueAsNumber)}`,
    key: "update_supplies",
    entry: { id, capacity: input.valueAsNumber },
  }));
}

const topicOf = ({ kind, id }, aspect) => JSON.stringify([kind, id, aspect]);

/**
 * What is typed is noted at once, so it counts whether or not the button is pressed. What cannot be read is
 * noted with no `entry`, which holds the what-if back even once its editor is closed.
 */
function editForm(desk, topic, { label, input, verb, subject }, change) {
  const form = h(
    "form.edit",
    label ? h("label.inline", h("span", label), input) : input,
    h("button.button", verb),
  );
  const fields = [...form.querySelectorAll("input, select")];
  const values = () => fields.map(({ value }) => value);
  const show = (texts) =>
    fields.forEach((field, at) =>
      Object.assign(field, { value: texts[at] }).dispatchEvent(new Event("change")),
    );
  const first = values();

  function note() {
    const fault = fields.find(({ validity }) => !validity.valid)?.validationMessage;
    const noted = fault ? { text: `${subject}: ${fault}` } : change();
    const isCleared = label && !input.value.trim();
    desk.note(topic, !isCleared && { ...noted, typed: values(), reset: () => show(first) });
  }
  form.addEventListener("input", note);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    note();
    desk.done();
  });

  const { typed } = desk.noted(topic) ?? {};
  if (typed) {
    show(typed);
    note();
  }
  return form;
}
