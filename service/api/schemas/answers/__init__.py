"""The results of the planner's questions."""

from service.api.schemas.answers.common import StepsSchema as StepsSchema
from service.api.schemas.answers.comparisons import CompareResultSchema, WhatIfResultSchema
from service.api.schemas.answers.designs import EvaluateResultSchema, ExplainResultSchema
from service.api.schemas.answers.searches import FrontierResultSchema, RegretResultSchema
from service.api.schemas.answers.stress import StressResultSchema

RESULT_SCHEMAS = (
    EvaluateResultSchema,
    ExplainResultSchema,
    RegretResultSchema,
    FrontierResultSchema,
    WhatIfResultSchema,
    CompareResultSchema,
    StressResultSchema,
)
