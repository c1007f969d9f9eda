// Starts the planner's questions about a run's design.
import { go, runAddress } from "../address.js";
import { h } from "../dom.js";
import { amount, shortId } from "../format.js";
import { hasDesign, isActive, kindName } from "../runs.js";
import { card } from "./blocks.js";
import { actionButton, actionForm, numberInput, select } from "./controls.js";
import { instanceNames } from "./lists.js";

export async function startRun(api, path, body) {
  go(runAddress((await api.post(path, body)).id));
}

export async function questionsCard(api, run, design) {
  const messages = h("");
  const timeLimit = numberInput(Math.min(run.options.time_limit, 60) || 10);
  const question = (title, text, kind, body) => {
    const button = h("button.button", title);
    const ask = () =>
      timeLimit.reportValidity() &&
      startRun(api, `instances/${run.instance_id}/${kind}`, { ...body, time_limit: timeLimit.valueAsNumber });
    return actionForm(".question", button, messages, ask, h("p", text), button);
  };
  const judged = { design, risk_weight: run.options.risk_weight };
  return card(
    "Ask about this design",
    null,
    h(
      ".thirds",
      question(
        "Trace the frontier",
        "What does safety cost? See the best designs between cheap and safe.",
        "frontier",
        {},
      ),
      question(
        "Measure regret",
        "How much better could we do if we knew which scenario will happen?",
        "regret",
        judged,
      ),
      question(
        "Explain the design",
        "Why is each edge there, and where would more capacity pay?",
        "explain",
        judged,
      ),
    ),
    h(
      ".row.spread.foot",
      await comparePicker(api, run, messages),
      h("label.inline", "Seconds for a question", timeLimit),
    ),
    messages,
  );
}

/** Runs on the same network come first, since they are the likeliest baselines. */
async function comparePicker(api, run, messages) {
  const pages = await Promise.all(
    [{ network_id: run.network_id }, {}].map((filter) => api.get("runs", filter)),
  );
  const isComparable = (other) =>
    other.id !== run.id &&
    !isActive(other) &&
    hasDesign(other) &&
    ["solve", "what-if", "evaluate"].includes(other.kind);
  const others = [
    ...new Map(
      pages
        .flatMap(({ items }) => items)
        .filter(isComparable)
        .map((other) => [other.id, other]),
    ).values(),
  ];
  if (!others.length) return h("p.muted", "Once another run has a design, you can compare the two here.");
  const names = await instanceNames(api)(others);
  const label = (other) =>
    `${kindName(other)} ${shortId(other.id)} · weight ${amount(other.options.risk_weight)} · ${names.get(other.instance_id)}`;
  const baseline = select(
    "Baseline",
    others.map((other) => [other.id, label(other)]),
  );
  baseline.input.classList.add("wide");
  const compare = () => startRun(api, `runs/${run.id}/compare`, { baseline_run_id: baseline.input.value });
  return h(".row", baseline.element, actionButton("Compare", messages, compare));
}
