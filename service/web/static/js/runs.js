// What the views need to know of any run.

const KIND_NAMES = new Map([
  ["solve", "Design"],
  ["evaluate", "Evaluation"],
  ["explain", "Explanation"],
  ["regret", "Regret"],
  ["frontier", "Frontier"],
  ["what-if", "What if"],
  ["compare", "Comparison"],
]);

export const kindName = (run) => KIND_NAMES.get(run.kind) ?? run.kind;
export const isActive = (run) => run.status === "queued" || run.status === "running";
export const hasRiskWeight = (run) => run.kind !== "frontier" && run.kind !== "compare";
/** A run that succeeded may have proven that there is no design, or have found none. */
export const standing = (run) => (run.outcome ?? run.status).replace("_", " ");
export const hasDesign = (run) => run.progress.objective !== null;
