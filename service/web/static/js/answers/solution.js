// A solution: what it costs, what is proven of it, and how it is used. It can be updated while its run lives.
import { convergenceChart } from "../charts/convergence.js";
import { costSplit, scenarioCostChart } from "../charts/costs.js";
import { fill, h } from "../dom.js";
import { amount, isProof, provenGap, seconds } from "../format.js";
import { isTangled, untangle } from "../network/model.js";
import { card, figures } from "../parts/blocks.js";
import { notice } from "../parts/notices.js";
import { questionsCard } from "../parts/questions.js";
import { isActive } from "../runs.js";
import { diagnosisAnswer } from "./diagnosis.js";
import { FlowExplorer } from "./flows.js";

export async function evaluationAnswer({ api, network, run }, { solution }) {
  const panel = new SolutionPanel(api, network, false);
  await panel.update(run, solution);
  return panel.element;
}

export class SolutionPanel {
  element = h(".stack");
  #head = h(".stack");
  #split = h(".stack");
  #events = [];
  #design = null;

  /** A design that was given, not `searched` for, has no bound and no history. */
  constructor(api, network, searched = true) {
    Object.assign(this, { api, network, searched });
    this.convergence = convergenceChart(api.signal);
  }

  async update(run, solution) {
    const { api, network } = this;
    if (solution?.diagnosis)
      return fill(this.element, diagnosisAnswer(api, network, solution, this.searched));
    if (solution?.objective == null) {
      const stopped =
        solution &&
        notice(
          "No answer yet.",
          "The run stopped before it had a design or a proof that there is none. Give it more time.",
        );
      return fill(this.element, stopped);
    }
    // Twice at most, since nodes that kept moving would be hard to follow.
    const rearrange = isTangled(network) && (!this.flows || !isActive(run));
    if (rearrange) await untangle(api, network, run);
    if (!this.flows) this.#assemble(run, solution);
    fill(this.#head, this.searched && verdict(solution, isActive(run)), unavoidable(solution), this.#figures(solution));
    if (this.searched) await this.#followEvents(run);
    if (rearrange || this.#design !== JSON.stringify(solution.design)) {
      this.#design = JSON.stringify(solution.design);
      fill(this.#split, costSplit(solution));
      this.scenarioCosts.update(solution);
      await this.flows.refresh();
    }
    if (!isActive(run)) this.element.append(await questionsCard(api, run, solution.design));
  }

  #assemble(run, solution) {
    this.flows = new FlowExplorer(this.api, this.network, run, solution.scenarios);
    this.scenarioCosts = scenarioCostChart(this.api.signal, (id) => this.flows.choose(id));
    const split = card("Where the cost lies", null, this.#split);
    const scenarios = card(
      "Cost by scenario",
      "Those above the mean make up the risk. Pick one to see its flows.",
      this.scenarioCosts.element,
    );
    const history =
      this.searched &&
      card(
        "Closing the gap",
        "The best possible objective lies between the two lines.",
        this.convergence.element,
      );
    // While the run lives, its progress matters most.
    const [beside, below] = isActive(run) ? [history, scenarios] : [scenarios, history];
    fill(
      this.element,
      this.#head,
      h(".split", this.flows.drawing.element, h(".stack", split, beside)),
      below ? h(".split", this.flows.table, below) : this.flows.table,
    );
  }

  #figures(solution) {
    const { objective, lower_bound: bound, gap, design, scenarios } = solution;
    const worst = scenarios.reduce((a, b) => (b.routing_cost > a.routing_cost ? b : a));
    const unmet = scenarios.filter((each) => each.unmet_demand > 0).length;
    return figures(
      ["Objective", amount(objective)],
      this.searched && ["Proven gap", provenGap(gap)],
      this.searched && ["Lower bound", amount(isProof(gap) ? bound : null)],
      ["Edges built", `${amount(design.length)} of ${amount(this.network.edges.length)}`],
      ["Worst scenario's total", amount(solution.fixed_cost + worst.routing_cost)],
      unmet > 0
        ? ["Demand unmet in", `${amount(unmet)} of ${amount(scenarios.length)}`]
        : ["Solving time", seconds(solution.seconds)],
    );
  }

  async #followEvents(run) {
    const limit = 10_000;
    let items;
    do {
      ({ items } = await this.api.get(`runs/${run.id}/events`, { after: this.#events.at(-1)?.id, limit }));
      this.#events.push(...items);
    } while (items.length === limit);
    this.convergence.update(
      this.#events.filter(({ seconds: at }) => at <= run.progress.seconds),
      run.progress,
    );
  }
}

function unavoidable({ unavoidable: part }) {
  return part && notice(`Every design pays ${amount(part.cost)}.`, part.summary);
}

function verdict({ status, gap, objective, lower_bound: bound }, isLive) {
  if (!isProof(gap))
    return notice("A design is found.", "Nothing is proven yet about how close it is to the best.");
  if (status === "optimal" && gap < 1e-9)
    return notice("This is the best design.", "It is proven that no other has a lower objective.");
  const room = `It is proven that no design can save more than ${amount(objective - bound)}, or ${provenGap(gap)} of its objective.`;
  if (status === "optimal") return notice("This design is optimal, within the gap asked for.", room);
  return isLive
    ? notice("The best design so far.", room)
    : notice("The best design found.", room, " More time may narrow that.");
}
