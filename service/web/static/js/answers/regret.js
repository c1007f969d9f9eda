// A design against each scenario's own best design.
import { recall, remember } from "../address.js";
import { scenarioBars } from "../charts/costs.js";
import { COLOURS, createChart } from "../charts/plot.js";
import { h } from "../dom.js";
import { planFigures } from "../figures.js";
import { amount, counted, listed, percent, unitLabel } from "../format.js";
import { differencePicture } from "../network/difference.js";
import { Drawing } from "../network/drawing.js";
import { designOf } from "../network/model.js";
import { card, figures, numberColumn, table, textColumn } from "../parts/blocks.js";
import { select } from "../parts/controls.js";
import { diagnosisAnswer } from "./diagnosis.js";

const STANDINGS = {
  optimal: "proven",
  feasible: "best found",
  infeasible: "no design carries it",
  unknown: "not reached",
};
const COLUMNS = [
  textColumn("Scenario", (each) => each.id),
  numberColumn("Probability", (each) => percent(each.probability)),
  numberColumn("This design", (each) => amount(each.cost)),
  numberColumn("Its own best", (each) => amount(each.best_cost)),
  numberColumn("Regret", (each) => amount(each.regret)),
  numberColumn("Relative", (each) => percent(each.relative_regret)),
  textColumn("Standing", (each) => STANDINGS[each.status]),
];

export function regretAnswer({ api, network }, result) {
  const { solution, scenarios } = result;
  if (!solution.design) return solution.diagnosis && diagnosisAnswer(api, network, solution, false);
  const known = scenarios
    .filter((each) => each.regret !== null && each.best_design)
    .sort((a, b) => b.regret - a.regret);
  return [
    figures(...planFigures(solution, network.units.money)),
    headline(result),
    known.length > 0 && pictures(api, network, designOf(solution), known),
    solution.diagnosis && diagnosisAnswer(api, network, solution, false),
    card(
      "Regret by scenario",
      "These are whole costs, and leave risk out.",
      table("Regret by scenario", COLUMNS, scenarios),
    ),
  ];
}

function headline({ expected_regret: regret, perfect_information: foresight, scenario_planning: planning }) {
  const standing = ({ value, proven }) =>
    value === null ? "not worked out" : proven ? "proven" : "the range that is proven";
  const range = ({ value, proven, at_least: low = value, at_most: high }) =>
    value === null || proven || high == null ? amount(value) : `${amount(low)} to ${amount(high)}`;
  const relative = regret.relative === null || regret.proven ? standing(regret) : "or more";
  const rival = planning.mean_design_proven === false ? "over the best design found for the mean" : null;
  const failing = planning.failing_scenarios;
  return figures(
    ["Expected regret", range(regret), standing(regret)],
    ["Expected relative regret", percent(regret.relative), relative],
    ["Value of perfect information", range(foresight), standing(foresight)],
    failing.length
      ? ["A design for the mean fails in", counted(failing.length, "scenario"), listed(failing, 3)]
      : [
          "Value of planning for scenarios",
          range(planning),
          (planning.mean_design && rival) ?? standing(planning),
        ],
  );
}

function pictures(api, network, design, scenarios) {
  const picker = select(
    "Scenario",
    scenarios.map(({ id }) => [id, id]),
    recall("scenario"),
    choose,
  );
  const drawing = new Drawing(network, api.signal, "With foresight", picker.element);
  const names = { added: "Would add", dropped: "Would drop", resized: "Would resize" };
  const draw = () =>
    drawing.show(
      differencePicture(network, design, designOf(scenarios[picker.input.selectedIndex], "best_"), names),
    );
  function choose(id) {
    picker.input.value = id;
    remember("scenario", id);
    draw();
  }

  const bars = scenarioBars(scenarios, unitLabel("Cost", network.units.money));
  const lines = (each) => [
    `Its own best ${amount(each.best_cost)}`,
    `Regret ${amount(each.regret)} (${percent(each.relative_regret)})`,
  ];
  const chart = createChart("Regret by scenario", api.signal, ({ customdata }) => choose(customdata)).draw(
    [
      bars.trace("Its own best design", COLOURS.sky, scenarios, (each) => each.best_cost, lines),
      bars.trace("Regret", COLOURS.vermilion, scenarios, (each) => each.regret, lines),
    ],
    { ...bars.layout, barmode: "stack" },
  );
  return h(
    ".halves",
    card(
      "The price of not knowing",
      "Each bar is what this design costs. Pick one to see what foresight would build.",
      chart,
    ),
    draw(),
  );
}
