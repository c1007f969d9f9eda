// A solution: what it costs, what is proven of it, and how it is used. It can be updated while its run lives.
import { attachWhatIf } from "../changes/desk.js";
import { convergenceChart } from "../charts/convergence.js";
import { costShares, scenarioCostChart } from "../charts/costs.js";
import { fill, h } from "../dom.js";
import { planFigures } from "../figures.js";
import { amount, isProof, percent, provenGap, unitLabel, withUnit } from "../format.js";
import { designOf, isTangled, untangle } from "../network/model.js";
import { card, figures } from "../parts/blocks.js";
import { notice } from "../parts/notices.js";
import { questionsCard } from "../parts/questions.js";
import { isActive, riskOptions, todayTags } from "../runs.js";
import { diagnosisAnswer } from "./diagnosis.js";
import { FlowExplorer } from "./flows.js";
import { failuresCards, rulesCard, survivalAnswer } from "./survival.js";

export async function evaluationAnswer({ api, network, run }, result) {
  const panel = new SolutionPanel(api, network, false);
  await panel.update(run, result.solution);
  return [
    survivalAnswer(api, network, result),
    panel.element,
    failuresCards(result),
    rulesCard(result.rules),
  ];
}

export class SolutionPanel {
  element = h(".stack");
  #head = h(".stack");
  #split = h(".stack");
  #questions = h("");
  #events = [];
  #design = null;

  /** A design that was given, not `searched` for, has no bound and no history. */
  constructor(api, network, searched = true) {
    Object.assign(this, { api, network, searched });
    this.convergence = convergenceChart(api.signal);
  }

  async update(run, solution) {
    const { api, network } = this;
    if (solution?.diagnosis) {
      const costs = figures(...planFigures(solution, network.units.money));
      return fill(this.element, costs.firstChild && costs, diagnosisAnswer(api, network, solution, this.searched));
    }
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
    fill(
      this.#head,
      this.searched && verdict(solution, isActive(run), network.units.money),
      unavoidable(solution),
      this.#figures(solution),
    );
    if (this.searched) await this.#followEvents(run);
    const design = designOf(solution);
    if (!isActive(run)) {
      const basis = {
        ...design,
        ...riskOptions(run),
        ...todayTags(run),
        time_limit: this.searched ? run.options.time_limit : undefined,
      };
      attachWhatIf(api, this.flows.drawing, () => basis);
    }
    if (rearrange || !isActive(run) || this.#design !== JSON.stringify(design)) {
      this.#design = JSON.stringify(design);
      fill(this.#split, costShares(solution));
      this.scenarioCosts.update(solution);
      await this.flows.refresh(solution);
    }
    if (!isActive(run)) this.#questions.append(await questionsCard(api, network, run, design));
  }

  #assemble(run, solution) {
    const { money } = this.network.units;
    this.flows = new FlowExplorer(this.api, this.network, run, solution.scenarios);
    this.scenarioCosts = scenarioCostChart(this.api.signal, money, (id) => this.flows.choose(id));
    const split = card(unitLabel("Where the cost lies", money), null, this.#split);
    const scenarios = card("Routing cost by scenario", "Pick one to see its flows.", this.scenarioCosts.element);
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
      this.#questions,
      below ? h(".split", this.flows.tables, below) : this.flows.tables,
    );
  }

  #figures(solution) {
    const { design, scenarios, fixed_cost: fixed } = solution;
    const { units, sites, edges, commodities } = this.network;
    const worst = scenarios.reduce((a, b) => (b.routing_cost > a.routing_cost ? b : a));
    const unmet = scenarios.reduce((sum, each) => sum + each.probability * each.unmet_demand, 0);
    const demand = commodities.reduce((sum, each) => sum + each.demand, 0);
    const choices = new Set(edges.filter(({ status }) => status !== "available").map(({ id }) => id));
    const inMoney = (text) => [units.money, text].filter(Boolean).join(", ");
    return figures(
      ...planFigures(solution, units.money, this.searched),
      sites.length > 0 && ["Sites open", `${amount(solution.sites.length)} of ${amount(sites.length)}`],
      choices.size > 0 && [
        "Edges built",
        `${amount(design.filter((id) => choices.has(id)).length)} of ${amount(choices.size)}`,
      ],
      ["Dearest scenario", amount(fixed + worst.routing_cost), inMoney(worst.id)],
      ["Service level", percent(demand ? 1 - unmet / demand : 1), "of demand is delivered"],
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

function verdict({ status, gap: wholeGap, objective, lower_bound: bound, unavoidable: part }, isLive, money) {
  // Beside a huge cost that every design pays, any gap would look like none.
  const gap =
    part && isProof(wholeGap) && objective > part.cost
      ? (objective - bound) / (objective - part.cost)
      : wholeGap;
  if (!isProof(gap))
    return notice("A design is found.", "Nothing is proven yet about how close it is to the best.");
  if (status === "optimal" && gap <= 1e-9)
    return notice("This is the best design.", "It is proven that no other has a lower objective.");
  const room = `It is proven that no design lowers the objective by more than ${withUnit(objective - bound, money)}, or ${provenGap(gap)}${part ? " of what can be avoided" : ""}.`;
  if (status === "optimal") return notice("This design is optimal, within the gap asked for.", room);
  return isLive
    ? notice("The best design so far.", room)
    : notice("The best design found.", room, " More time may narrow that.");
}
