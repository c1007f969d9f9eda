// What the views need to know of any run.
import { go, runAddress } from "./address.js";
import { shortId } from "./format.js";

const KIND_NAMES = new Map([
  ["solve", "Design"],
  ["evaluate", "Evaluation"],
  ["explain", "Explanation"],
  ["regret", "Regret"],
  ["frontier", "Frontier"],
  ["what-if", "What if"],
  ["stress", "Stress test"],
  ["compare", "Comparison"],
]);

export const TODAY_TAG = "today";

const isSweep = (run) => run.parameters?.rule != null;

export const kindName = (run) => (isSweep(run) ? "Sweep" : (KIND_NAMES.get(run.kind) ?? run.kind));
export const runName = (run) => run.name ?? `${kindName(run)} ${shortId(run.id)}`;
export const isActive = (run) => run.status === "queued" || run.status === "running";
export const hasRiskWeight = (run) => isSweep(run) || !["frontier", "compare"].includes(run.kind);
/** A run that succeeded may have proven that there is no design, or have found none. */
export const standing = (run) => (run.outcome ?? run.status).replace("_", " ");
export const hasDesign = (run) => run.progress.objective !== null;

/** How a run weighs risk, for a question about it to do likewise. */
export const riskOptions = ({ options: { risk_weight, risk_measure, cvar_level } }) => ({
  risk_weight,
  risk_measure,
  cvar_level,
});

/** What a question about a run's design must also say, if that is today's network. */
export const todayTags = ({ kind, tags }) =>
  kind === "evaluate" && tags.includes(TODAY_TAG) ? { tags: [TODAY_TAG] } : {};

export async function startRun(api, path, body) {
  go(runAddress((await api.start(path, body)).id));
}
