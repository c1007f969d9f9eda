"""The keys of what a design must keep to: rules, and losses to survive."""

from math import inf

from marshmallow import Schema

from solver.formats.fields import MAX_AMOUNT, Choice, Id, Metadata, Number
from solver.formats.schema.compound import Ids, Records, Table


def edge_ids(description: str) -> Ids:
    return Ids(f'{description}, or `"all"`.', takes_all=True, refers_to="edges", synonyms="links lanes")


def node_ids(description: str) -> Ids:
    return Ids(f'{description}, or `"all"` for every site.', True, refers_to="nodes", synonyms="sites")


def group_names() -> Ids:
    return Ids("Groups whose nodes are added to `nodes`, and are stored there.", synonyms="group")


class RuleSchema(Schema):
    id = Id("Unique among the rules.", synonyms="ruleid rule name")
    sum = Choice(
        "What to add up: those of the assets that are in the design, or their fixed and module costs. "
        "A node that a count names is a site.",
        ("count", "cost"),
        required=True,
    )
    edges = edge_ids("The edges to sum over")
    nodes = node_ids("The nodes to sum over")
    groups = group_names()
    min = Number(
        "The least sum. A rule needs this, `max` or both.",
        MAX_AMOUNT,
        default=-inf,
        absent="no limit",
        synonyms="minimum atleast",
    )
    max = Number("The greatest sum.", MAX_AMOUNT, default=inf, absent="no limit", synonyms="maximum atmost")
    metadata = Metadata()


class JointLossSchema(Schema):
    id = Id(
        "Unique among the joint losses.", required=False, absent="`together-1` and so on", synonyms="name"
    )
    edges = edge_ids("The edges that are lost at once")
    nodes = node_ids("The nodes that are lost with them")
    groups = group_names()
    metadata = Metadata()


TOGETHER = Table("together", "joint loss", JointLossSchema(), ("ducts",))


class SurviveSchema(Schema):
    edges = edge_ids("Edges, any one of which may be lost")
    nodes = node_ids("Nodes, any one of which may be lost; demand from or to a lost node is excused. A list")
    groups = group_names()
    together = Records("Assets that are lost at once, such as the links in one duct.", TOGETHER)
    share = Number("The share of each demand to keep deliverable, whatever its penalty.", 1, default=1)
    scenarios = Ids("The scenarios in which a loss must be survived.", refers_to="scenarios", absent="all")
    metadata = Metadata()


RULES = Table("rules", "rule", RuleSchema(), ("rule", "constraints", "budgets"))
SURVIVE = Table("survive", "survive", SurviveSchema())
