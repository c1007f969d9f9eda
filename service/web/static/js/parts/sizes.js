// Choosing an asset's modules.
import { h } from "../dom.js";
import { own } from "../network/model.js";
import { numberInput, select } from "./controls.js";

/** `counts()` gives the choice as {module: count}, and `countOf(module)` one of them. */
export function sizeControl(asset, given = {}) {
  const first = (module) => module.fixed_count ?? own(given, module.id) ?? 0;
  const { element, count } = (asset.record.max_modules === 1 ? oneOf : anyNumber)(asset, first);
  const counts = () =>
    Object.fromEntries(
      asset.modules.map((module) => [module.id, count(module)]).filter(([, number]) => number !== 0),
    );
  return { element, counts, countOf: count };
}

function oneOf({ modules }, first) {
  const { input, element } = select(
    "Size",
    [["", "no module"], ...modules.map(({ id }) => [id, id])],
    modules.find(first)?.id,
  );
  return { element, count: ({ id }) => Number(input.value === id) };
}

function anyNumber({ modules }, first) {
  const inputs = new Map(
    modules.map((module) => [
      module.id,
      numberInput(first(module), { whole: true, max: module.max_count ?? Infinity }),
    ]),
  );
  const element = h(
    ".row",
    [...inputs].map(([id, input]) => h("label.inline", id, input)),
  );
  return { element, count: ({ id }) => inputs.get(id).valueAsNumber };
}
