"""A network's memory, as the API shows it."""

from marshmallow import Schema

from service.api.schemas.common import PageQuerySchema, many, next_cursor, number, page_size, text, texts


class MemoryQuerySchema(PageQuerySchema):
    limit = page_size("The most elite sets on a page.", 10, 100)


class ElitePathSchema(Schema):
    commodity = text("The commodity.")
    edges = texts("The edges from its origin to its destination.")


class EliteSchema(Schema):
    design = texts("Its edges.")
    paths = many(ElitePathSchema, "The paths that it uses, which steer later constructions.")
    objective = number("Holds for the instance and objective below only; other runs price it again.")
    instance_id = text("The instance that it was priced on, which may since have been deleted.")
    risk_weight = number("The risk weight that it was priced at.")
    risk_measure = text("The risk measure that it was priced by.")
    cvar_level = number("Its level, where that measure is `cvar`.", null=True)
    run_id = text("The run that stored it, which may since have been deleted.")


class NetworkMemorySchema(Schema):
    network_id = text("The network.")
    elite = many(EliteSchema, "The remembered solutions.")
    next = next_cursor()
