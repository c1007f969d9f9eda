// The figures of a plan under their names, as `solver/formats/figures.py` gives them to reports and exports.
import { amount, isProof, provenGap, seconds } from "./format.js";

export const STAGES = { before: "Before the change", baseline: "Design kept", solution: "Planned anew" };
export const PARTS = {
  assets: "Sites and links",
  closing: "Closing",
  building: "Sites, links and closing", // where a solution of an earlier release does not tell them apart
  transport: "Transport",
  handling: "Handling",
  supply: "Supply",
  unmet: "Unmet demand",
  routing: "Routing cost", // likewise
};
const TOTALS = { building: ["assets", "closing"], routing: ["transport", "handling", "supply", "unmet"] };

const expectedCost = ({ fixed_cost: fixed, expected_routing_cost: routing }) =>
  fixed == null || routing == null ? null : fixed + routing;
const levelOf = (solution) => (solution.risk_measure === "cvar" ? solution.cvar_level : null);

/** For `figures` of blocks.js. Only a design that was `searched` for has a gap. */
export function planFigures(solution, money, searched = false) {
  const { risk, objective, gap, lower_bound: bound, risk_weight: weight } = solution;
  if (expectedCost(solution) === null) return [];
  const level = levelOf(solution);
  const proof = [isProof(gap) && `lower bound ${amount(bound)}`, searched && seconds(solution.seconds)];
  return [
    ["Expected cost", amount(expectedCost(solution)), money],
    ["Risk", amount(risk), level === null ? "excess over the mean" : `CVaR at ${level} less the mean`],
    objective !== null && ["Objective", amount(objective), `expected cost + ${Number(weight.toPrecision(6))} × risk`],
    searched && ["Proven gap", provenGap(gap), proof.filter(Boolean).join(", ")],
  ];
}

/** The expected cost and its parts, then risk and the objective. A row has a value for each solution. */
export function figureRows(solutions, sameMeasure = levelOf(solutions[0]) === levelOf(solutions.at(-1))) {
  const weight = solutions.at(-1).risk_weight;
  const sameObjective = solutions[0].risk_weight === weight && (sameMeasure || !weight);
  const values = (key) => solutions.map((solution) => solution[key]);
  return [
    row("Expected cost", solutions.map(expectedCost)),
    ...partRows(...solutions),
    row("Risk", values("risk"), sameMeasure),
    row("Objective", values("objective"), sameObjective),
  ];
}

/** The parts that cost anything, told apart as far as all the solutions do. */
export function partRows(...solutions) {
  const splits = solutions.map(split);
  const hidden = Object.entries(TOTALS).flatMap(([total, parts]) =>
    splits.some((each) => each[total] != null && each[parts[0]] == null) ? parts : [total],
  );
  const values = (part) => splits.map((each) => each[part]);
  return Object.entries(PARTS)
    .filter(([part]) => !hidden.includes(part) && values(part).some(Boolean))
    .map(([part, name]) => ({ ...row(name, values(part)), part }));
}

export function comparisonRows(comparison) {
  const pick = (changes, side) =>
    Object.fromEntries(Object.entries(changes).map(([key, change]) => [key, change[side]]));
  const solution = (side) => ({ ...pick(comparison, side), costs: pick(comparison.costs ?? {}, side) });
  return figureRows(["before", "after"].map(solution), comparison.same_measure ?? true);
}

/** Its change runs from the first value to the last, and is 0 where they differ by rounding alone. */
function row(name, values, isComparable = true) {
  const [first, last] = [values[0], values.at(-1)];
  if (first == null || last == null || !isComparable) return { name, values, change: null };
  const size = Math.max(Math.abs(first), Math.abs(last));
  const noise = Math.max(Math.min(1e-9 * size, 5e-3), 1e-13 * size);
  return { name, values, change: Math.abs(last - first) > noise ? last - first : 0 };
}

function split({ costs, fixed_cost: building, closing_cost: closing, expected_routing_cost: routing }) {
  const assets = building == null || closing == null ? null : building - closing;
  return { ...costs, assets, closing, building, routing };
}
