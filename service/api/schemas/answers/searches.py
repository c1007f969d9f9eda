"""The results of regret and the frontier."""

from typing import get_args

from marshmallow import Schema

from service.api.schemas.answers.common import ResultSchema
from service.api.schemas.common import choice, count, flag, many, nested, number, text, texts
from service.api.schemas.solutions import SolutionSchema, later, module_counts
from solver.analysis.sweep_request import Side
from solver.model.solution import Status


class ScenarioRegretSchema(Schema):
    id = text("The scenario.")
    probability = number("Its probability.")
    status = choice(
        "Of the scenario's own best design: `optimal` (proven within `gap`), `feasible` (best found, so the "
        "regret may be higher), `infeasible` (no design carries it) or `unknown` (not reached).",
        ["optimal", "feasible", "infeasible", "unknown"],
    )
    cost = number(
        "The design's fixed cost plus its routing cost here; null if it fails here, or breaks a rule.",
        null=True,
    )
    best_cost = number("The same for the scenario's own best design; never above `cost`.", null=True)
    lower_bound = number("Proven: no design costs less in this scenario.", null=True)
    best_design = texts("The scenario's own best design.", null=True)
    best_sites = later(texts("Its sites.", null=True))
    best_modules = later(module_counts("Its modules."))
    regret = number("cost − best_cost.", null=True)
    relative_regret = number("regret / best_cost; null if there is regret and `best_cost` is 0.", null=True)


class ExpectedRegretSchema(Schema):
    value = number("The probability-weighted mean of the regrets.", null=True)
    relative = number("That of the relative regrets: the figure of the paper's Table 1.", null=True)
    at_most = number("Proven: the true `value` is no higher. It is never lower than `value`.", null=True)
    proven = flag("Whether every scenario that can happen has a proven best design.")


class PerfectInformationSchema(Schema):
    value = number("best_expected_cost − expected_cost_with_foresight.", null=True)
    best_expected_cost = number("Fixed plus expected routing cost of the best design at weight 0.", null=True)
    best_design = texts("That design.", null=True)
    best_sites = later(texts("Its sites.", null=True))
    best_modules = later(module_counts("Its modules."))
    expected_cost_with_foresight = number("The mean of the scenarios' own best costs.", null=True)
    at_least = number("Proven: the true `value` is no lower.", null=True)
    at_most = number("Proven: the true `value` is no higher.", null=True)
    proven = flag("Whether both costs are proven within `gap`; else they are the best found.")


class ScenarioPlanningSchema(Schema):
    value = number("expected_cost − the best expected cost; null if the mean's design fails.", null=True)
    at_least = later(number("Proven: the best design saves no less over `mean_design`.", null=True))
    at_most = later(number("Proven: no design saves more over `mean_design`.", null=True))
    mean_design = texts("The best design found for mean demands, costs and capacities.", null=True)
    mean_sites = later(texts("Its sites.", null=True))
    mean_modules = later(module_counts("Its modules."))
    mean_design_proven = later(flag("Whether it is proven best for them, within `gap`."))
    expected_cost = number("Its fixed plus expected routing cost over the real scenarios.", null=True)
    objective = number("Its objective at the run's risk weight.", null=True)
    failing_scenarios = texts("The scenarios that the mean's design cannot carry.")
    proven = flag("Whether the designs behind these figures are proven best within `gap`.")


class RegretResultSchema(ResultSchema):
    """A design against each scenario's own best design. Regrets and values leave risk out."""

    kind = choice("The question.", ["regret"])
    solution = nested(SolutionSchema, "The design, priced; with no design, the solve that found none.")
    scenarios = many(ScenarioRegretSchema, "In the instance's order.")
    expected_regret = nested(ExpectedRegretSchema, "Null figures if a scenario that can happen has none.")
    perfect_information = nested(PerfectInformationSchema, "The value of knowing the scenario beforehand.")
    scenario_planning = nested(ScenarioPlanningSchema, "The value of planning for scenarios, not their mean.")


class FrontierPointSchema(Schema):
    design = texts("Its edges.")
    sites = later(texts("Its sites.", null=True))
    modules = later(module_counts("Its modules."))
    fixed_cost = number("With module and closing costs.")
    expected_routing_cost = number("The mean of its scenarios' routing costs.")
    expected_cost = number("fixed_cost + expected_routing_cost.")
    risk = number("Its risk.")
    from_weight = number("It is the best design found from this risk weight on.")
    to_weight = number("And up to this one.")
    proven = flag("Whether it is proven best, within `gap`, at all of those weights.")


class FrontierWeightSchema(Schema):
    risk_weight = number("A weight that was asked for, or one between them at which two designs tied.")
    status = choice(
        "`optimal` (proven within `gap`), `feasible` (best found), `infeasible` or `unknown` (not reached).",
        ["optimal", "feasible", "infeasible", "unknown"],
    )
    point = count("The position in `points` of the best design at this weight.", null=True)
    objective = number("That design's objective at this weight.", null=True)
    lower_bound = number("Proven: no design has a lower one.", null=True)


class SweepSchema(Schema):
    rule = text("The rule whose limit is swept.")
    sum = choice("What it adds up.", ["count", "cost"])
    side = choice("Which of its limits is set.", get_args(Side))
    sites = later(texts("In a sweep of the number of sites: those that count, unless all do.", null=True))


class SweepLimitSchema(Schema):
    limit = number("The rule's limit.")
    status = choice(
        "`optimal` (proven within `gap`), `feasible` (best found), `infeasible` (proven) or `unknown`.",
        get_args(Status),
    )
    cause = text("Why it is infeasible.", null=True)
    objective = number("Of the best design found within this limit.", null=True)
    lower_bound = number("Proven: no design within it has a lower one.", null=True)
    gap = later(number("(objective − lower_bound) / objective.", null=True))
    closing_cost = later(number("The part of fixed_cost that is paid for closing.", null=True))
    fixed_cost = number("With module and closing costs.", null=True)
    expected_routing_cost = number("The mean of its scenarios' routing costs.", null=True)
    expected_cost = number("fixed_cost + expected_routing_cost.", null=True)
    risk = number("Its risk.", null=True)
    total = number("Its sum under the rule.", null=True)
    design = texts("Its edges.", null=True)
    sites = texts("Its sites.", null=True)
    modules = module_counts("Its modules.")


class FrontierResultSchema(ResultSchema):
    """The designs that are best at some risk weight in a range, or else at each limit of a rule."""

    kind = choice("The question.", ["frontier"])
    points = many(FrontierPointSchema, "By rising expected cost and falling risk; none dominates another.")
    weights = many(FrontierWeightSchema, "The solves behind the points, by rising weight.")
    proven = flag("Whether no other design is better, by more than `gap`, at any weight or limit.")
    sweep = later(
        nested(SweepSchema, "Null for risk weights; else `points` and `weights` are empty.", null=True)
    )
    limits = later(many(SweepLimitSchema, "Of a sweep, by rising limit."))
