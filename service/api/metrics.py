"""Prometheus metrics. Those about runs and workers come from the database, so any API process is right."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from service.api.latency import Latency
from service.store import census, teams
from service.store.database import UNAVAILABLE, Database


class Metrics:
    def __init__(self, database: Database, latency: Latency) -> None:
        self.latency = latency
        self._registry = CollectorRegistry()
        self._database = database
        self._registry.register(_CensusCollector(database))
        self._registry.register(self.latency)

    def render(self) -> bytes:
        """The operator's team sees all. Any other sees nothing that tells of other teams."""
        team = teams.current()
        is_operator = team == teams.DEFAULT_TEAM
        return generate_latest(self._registry if is_operator else _CensusCollector(self._database, team))


class _CensusCollector(Collector):
    def __init__(self, database: Database, team: str | None = None) -> None:
        self._database = database
        self._team = team

    def collect(self) -> Iterator[Metric]:
        try:
            with self._database.read() as session:
                counts = census.take(session, self._team)
        except UNAVAILABLE:
            counts = None
        yield GaugeMetricFamily("hedgenet_database_up", "Whether the database answers.", counts is not None)
        if counts is None:
            return
        for name, meaning, value in (
            ("queue_depth", "Runs waiting for a worker.", counts.runs_by_status["queued"]),
            ("oldest_queued_run_age_seconds", "Age of the oldest queued run.", counts.oldest_queued_seconds),
            ("live_workers", "Workers heard from within one lease.", counts.live_workers),
            ("webhooks_pending", "Webhooks of ended runs that are still to be sent.", counts.webhooks_due),
        ):
            yield GaugeMetricFamily(f"hedgenet_{name}", meaning, value)
        runs = GaugeMetricFamily("hedgenet_runs", "Stored runs, by status.", labels=["status"])
        for status, count in counts.runs_by_status.items():
            runs.add_metric([status], count)
        yield runs
