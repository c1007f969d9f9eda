"""A Python client for the Hedgenet API."""

from service.client.client import Client
from service.client.types import (
    ApiError,
    ClientError,
    InstanceSummary,
    Run,
    RunOptions,
    Solution,
    UnreachableError,
)

__all__ = [
    "ApiError",
    "Client",
    "ClientError",
    "InstanceSummary",
    "Run",
    "RunOptions",
    "Solution",
    "UnreachableError",
]
