// Starts the planner's questions about a run's design.
import { h } from "../dom.js";
import { amount } from "../format.js";
import { hasDesign, isActive, riskOptions, runName, startRun, todayTags } from "../runs.js";
import { card } from "./blocks.js";
import { actionButton, actionForm, numberInput, select } from "./controls.js";
import { instanceNames } from "./lists.js";

const MOST_RELATIVES = 20;

/** `design` has `design`, `sites` and `modules`. */
export async function questionsCard(api, network, run, design) {
  const messages = h("");
  const timeLimit = numberInput(Math.min(run.options.time_limit, 60) || 10);
  const question = (title, text, kind, body, ...controls) => {
    const button = h("button.button", title);
    const ask = () =>
      timeLimit.reportValidity() && startRun(api, `instances/${run.instance_id}/${kind}`, body());
    return actionForm(".question", button, messages, ask, h("p", text), h(".row", button, controls));
  };
  const { risk_weight: weight, ...measure } = riskOptions(run);
  const timed = (body) => ({ ...measure, ...body, time_limit: timeLimit.valueAsNumber });
  const judged = { ...design, ...measure, risk_weight: weight, ...todayTags(run) };
  const sweeps = sweepChoices(network);
  const rule = select(
    "Limit",
    sweeps.map(([name], at) => [String(at), name]),
  );
  const start = Object.fromEntries(Object.entries(design).map(([part, value]) => [`start_${part}`, value]));
  return card(
    "Ask about this design",
    null,
    h(
      ".thirds",
      network.source.forecast &&
        question(
          "Run a stress test",
          "Does it hold up on 1,000 fresh draws of the forecast?",
          "stress",
          () => judged,
        ),
      question(
        "Explain the design",
        "Why is each part there, and where would more capacity or budget pay?",
        "explain",
        () => timed(judged),
      ),
      sweeps.length > 0 &&
        question(
          "Sweep a limit",
          "How many sites, or how large a budget? See the best design at each limit.",
          "frontier",
          () => timed({ ...sweeps[rule.input.selectedIndex][1], ...start, risk_weight: weight }),
          rule.element,
        ),
      network.source.survive &&
        question(
          "Show worst loads",
          "Which loss loads each link most, and how full is it then?",
          "evaluate",
          () => judged,
        ),
      question(
        "Trace the frontier",
        "What does safety cost? See the best designs between cheap and safe.",
        "frontier",
        () => timed({}),
      ),
      question(
        "Measure regret",
        "How much better could we do if we knew which scenario will happen?",
        "regret",
        () => timed(judged),
      ),
    ),
    h(
      ".row.spread.foot",
      await comparePicker(api, network, run, messages),
      h("label.inline", "Seconds for a question", timeLimit),
    ),
    messages,
  );
}

/** Each limit that can be swept, as [name, request]. The service knows which tier serves the customers. */
function sweepChoices({ sites, rules }) {
  const own = rules.map(({ id }) => [String(id), { rule: String(id) }]);
  if (!sites.length || own.some(([name]) => name === "sites")) return own;
  const groups = new Set(sites.map(({ record }) => record.group));
  const count = (name, group) => [name, { rule: "sites", group }];
  const byGroup = [...groups].filter((group) => group != null).map((group) => count(`Number of sites in ${group}`, group));
  return groups.size > 1
    ? [count("Number of sites that serve customers"), ...byGroup, count("Number of all sites", "all"), ...own]
    : [count("Number of sites"), ...own];
}

/** The ids of an instance's network, and of those that what-ifs lead to or from. */
async function relatedNetworks(api, summary) {
  const family = [summary];
  while (
    family.at(-1).parent_id &&
    family.length < MOST_RELATIVES &&
    !family.some(({ id }) => id === family.at(-1).parent_id)
  )
    family.push(await api.get(`instances/${family.at(-1).parent_id}`));
  const children = await Promise.all(family.map(({ id }) => api.get("instances", { parent_id: id })));
  const all = [...family, ...children.flatMap(({ items }) => items)];
  return [...new Set(all.map((each) => each.network_id))].slice(0, MOST_RELATIVES);
}

async function comparePicker(api, network, run, messages) {
  const related = await relatedNetworks(api, network.summary);
  const pages = await Promise.all(related.map((id) => api.get("runs", { network_id: id })));
  const isComparable = (other) =>
    other.id !== run.id &&
    !isActive(other) &&
    hasDesign(other) &&
    ["solve", "what-if", "evaluate"].includes(other.kind);
  const others = pages.flatMap(({ items }) => items).filter(isComparable);
  if (!others.length)
    return h("p.muted", "Once another run of this network has a design, you can compare the two here.");
  const names = await instanceNames(api)(others);
  const label = (other) =>
    `${runName(other)} · weight ${amount(other.options.risk_weight)} · ${names.get(other.instance_id)}`;
  const baseline = select(
    "Baseline",
    others.map((other) => [other.id, label(other)]),
  );
  baseline.input.classList.add("wide");
  const compare = () => startRun(api, `runs/${run.id}/compare`, { baseline_run_id: baseline.input.value });
  return h(".row", baseline.element, actionButton("Compare", messages, compare));
}
