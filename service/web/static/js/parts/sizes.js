// Choosing an asset's modules.
import { h } from "../dom.js";
import { own } from "../network/model.js";
import { select } from "./controls.js";

/** `counts()` gives the choice as {module: count}, and `countOf(module)` one of them. */
export function sizeControl(asset, given = {}) {
  const { element, count } = (asset.record.max_modules === 1 ? oneOf : anyNumber)(asset, given);
  const counts = () =>
    Object.fromEntries(asset.modules.filter(count).map((module) => [module.id, count(module)]));
  return { element, counts, countOf: count };
}

function oneOf({ modules }, given) {
  const { input, element } = select(
    "Size",
    [["", "no module"], ...modules.map(({ id }) => [id, id])],
    Object.keys(given)[0],
  );
  return { element, count: ({ id }) => Number(input.value === id) };
}

function anyNumber({ modules }, given) {
  const inputs = new Map(
    modules.map(({ id, max_count: max }) => [
      id,
      h("input", { type: "number", min: 0, max, required: true, value: own(given, id) ?? 0 }),
    ]),
  );
  const element = h(
    ".row",
    [...inputs].map(([id, input]) => h("label.inline", id, input)),
  );
  return { element, count: ({ id }) => inputs.get(id).valueAsNumber };
}
