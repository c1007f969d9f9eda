// One run of any kind: its state while it lives, and its answer.
import { go, instanceAddress } from "../address.js";
import { comparisonAnswer, whatIfAnswer } from "../answers/comparison.js";
import { evaluationAnswer, SolutionPanel } from "../answers/solution.js";
import { explanationAnswer } from "../answers/explanation.js";
import { frontierAnswer } from "../answers/frontier.js";
import { regretAnswer } from "../answers/regret.js";
import { stressAnswer } from "../answers/stress.js";
import { fill, h } from "../dom.js";
import { amount, counted, moment, seconds, shortId } from "../format.js";
import { loadNetwork } from "../network/model.js";
import { badge, heading } from "../parts/blocks.js";
import { actionButton, actionForm } from "../parts/controls.js";
import { exportButtons } from "../parts/exports.js";
import { alertNotice, notice } from "../parts/notices.js";
import { hasDesign, hasRiskWeight, isActive, kindName, standing, startRun } from "../runs.js";

const POLL_SECONDS = 0.6;

// Each takes { api, network, run } and the run's result, and gives the content to show.
const ANSWERS = new Map([
  ["evaluate", evaluationAnswer],
  ["explain", explanationAnswer],
  ["regret", regretAnswer],
  ["frontier", frontierAnswer],
  ["compare", comparisonAnswer],
  ["stress", stressAnswer],
  ["what-if", whatIfAnswer],
]);

export async function runView({ api, show }, id) {
  let run = await api.get(`runs/${id}`);
  const network = await loadNetwork(api, run.instance_id);
  const [top, messages, state, body] = [h(""), h(""), h(".stack"), h(".stack")];
  const cancel = actionButton("Cancel run", messages, () => api.post(`runs/${id}/cancel`));
  const [status, details, actions] = [h("span.row", { role: "status" }), h("span"), h(".row", cancel)];
  const title = h("span", run.name ?? kindName(run));
  const instanceLink = h("a", { href: instanceAddress(run.instance_id) }, network.summary.name);
  fill(
    top,
    heading(
      [h("span", title, " · ", instanceLink), status],
      [`Run ${shortId(id)}`, details, " · ", renamer(api, run, title, messages)],
      actions,
    ),
  );

  const follow = (run.kind === "solve" ? solveFollower : questionFollower)(api, network, body);
  for (;;) {
    const answer = await follow(run);
    const word = run.status === "succeeded" && isInfeasible(answer) ? "infeasible" : standing(run);
    if (status.textContent !== word) fill(status, badge(word));
    fill(
      details,
      describe(run).map((detail) => ` · ${detail}`),
    );
    fill(state, stateNotice(run));
    if (!isActive(run)) fill(actions, endedActions({ api, network, run }, answer, messages));
    if (!top.isConnected) show(`${kindName(run)} · ${network.summary.name}`, top, messages, state, body);
    if (!isActive(run)) return;
    await api.pause(POLL_SECONDS);
    run = await api.changed(`runs/${id}`);
  }
}

/** A button that gives way to a field for the run's name. */
function renamer(api, run, title, messages) {
  const input = h("input", { value: run.name, maxlength: 100, "aria-label": "Name of the run" });
  const save = h("button.button", "Save");
  const rename = async () => {
    const named = await api.patch(`runs/${run.id}`, { name: input.value.trim() || null });
    fill(title, named.name ?? kindName(named));
    fill(place, start);
    start.focus();
  };
  const form = actionForm(".row", save, messages, rename, input, save);
  const onclick = () => fill(place, form) && input.select();
  const start = h("button.button.link", { type: "button", onclick }, "Rename");
  const place = h("span", start);
  return place;
}

/** Whether an answer proves that the instance has no design, as against one design that fails. */
const isInfeasible = (answer) =>
  answer?.weights?.[0]?.status === "infeasible" ||
  (answer?.solution?.status === "infeasible" && !answer.solution.design);

// A follower brings `body` up to date with the run, and gives its answer so far, if there is one.
function solveFollower(api, network, body) {
  const panel = new SolutionPanel(api, network);
  fill(body, panel.element);
  return async (run) => {
    const solution =
      hasDesign(run) || run.status === "succeeded" ? await api.get(`runs/${run.id}/solution`) : null;
    await panel.update(run, solution);
    return solution && { solution };
  };
}

function questionFollower(api, network, body) {
  return async (run) => {
    if (!run.progress.steps) return null;
    const result = await api.get(`runs/${run.id}/result`);
    const answer = isActive(run) ? null : await ANSWERS.get(run.kind)?.({ api, network, run }, result);
    fill(body, notice(isActive(run) ? "So far:" : "", result.summary), answer);
    return result;
  };
}

function describe(run) {
  const { options, memory } = run;
  return [
    run.name && kindName(run).toLowerCase(),
    hasRiskWeight(run) && `risk weight ${amount(options.risk_weight)}`,
    options.risk_measure === "cvar" && `CVaR at ${amount(options.cvar_level)}`,
    moment(run.created_at),
    run.submitted_by && `by ${run.submitted_by}`,
    run.workers > 1 && `on ${run.workers} workers`,
    memory.resumed > 0 && `resumed from ${counted(memory.resumed, "remembered design")}`,
  ].filter(Boolean);
}

function stateNotice(run) {
  const { status, progress, options } = run;
  const { steps } = progress;
  if (run.error) return alertNotice("The run failed.", run.error.detail);
  if (status === "queued") return notice("Queued.", `It is number ${run.queue_position} in line.`);
  if (status === "cancelled" && !hasDesign(run) && !steps)
    return notice("Cancelled", "before it had found anything.");
  if (status !== "running") return null;
  const used = `${seconds(progress.seconds)} of ${seconds(options.time_limit)}`;
  const text =
    progress.seconds || steps
      ? [steps && `Step ${steps.done} of ${steps.total} · `, used]
      : "Starting the solver…";
  const bar = h("progress", {
    max: options.time_limit || 1,
    value: progress.seconds || null,
    "aria-label": "Time used",
  });
  return h(".pace", bar, h("span.muted.small", run.cancel_requested ? "Stopping…" : text));
}

function endedActions({ api, network, run }, answer, messages) {
  const path = `runs/${run.id}`;
  const resume = () =>
    startRun(api, `instances/${run.instance_id}/runs`, {
      ...run.options,
      memory: "resume",
      ...startingPoint(),
    });
  // A run with memory off has left nothing there, so its design is handed on. A new seed explores anew.
  const startingPoint = () => ({
    start_design: answer?.solution.design,
    start_sites: answer?.solution.sites,
    start_modules: answer?.solution.modules,
    seed: (run.options.seed + 1) % 2 ** 53,
  });
  const remove = async () => {
    if (!confirm("Delete this run?")) return;
    await api.delete(path);
    go(instanceAddress(run.instance_id));
  };
  const files = {
    path,
    jsonPart: run.kind === "solve" ? "solution" : "result",
    name: `${network.summary.name}-${run.kind}-${shortId(run.id)}`,
    withMap: network.hasDegrees && Boolean(answer?.solution?.design),
  };
  const canImprove = run.kind === "solve" && answer?.solution.status !== "infeasible";
  const report = () => api.download(`${path}/export`, { format: "html" }, `${files.name}.html`);
  return [
    (answer?.solution?.design || answer?.solution?.diagnosis || answer?.kind === "compare") &&
      actionButton("Download report", messages, report, ".primary"),
    answer && exportButtons(api, messages, files),
    canImprove && actionButton("Continue from memory", messages, resume),
    actionButton("Delete", messages, remove),
  ];
}
