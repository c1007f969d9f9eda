import pytest

from service.settings import Settings
from service.store import attempts, instances, runs
from service.store.database import Database
from solver.formats.document import load_document
from solver.model.options import Options
from tests.samples import tiny


class Store:
    """The store's calls, each in a transaction of its own."""

    def __init__(self, database):
        self.database = database

    def call(self, function, *arguments, **named):
        with self.database.write() as session:
            return function(session, *arguments, **named)

    def add(self, document, parent_id=None):
        return self.call(instances.add, instances.prepare(load_document(document), parent_id))[0]

    def submit(self, document=None, kind="solve", **options):
        submission = runs.Submission(self.add(document or tiny()).id, Options(**options), kind)
        return self.call(runs.submit, submission, None, 1000)[0]

    def claim(self, lease_seconds=60):
        return self.call(attempts.claim_next, lease_seconds)

    def as_attempt(self, assignment, function, *arguments):
        with self.database.write() as session:
            function(session, attempts.held_run(session, assignment.attempt), *arguments)

    def save_elites(self, assignment, *elites):
        checkpoint = attempts.Checkpoint(elites={assignment.options.risk_weight: elites})
        self.as_attempt(assignment, attempts.save, checkpoint)

    def solve(self, *elites, document=None, **options):
        """A whole run that finds these elites; returns what it was given to start from."""
        self.submit(document, **options)
        assignment = self.claim()
        self.save_elites(assignment, *elites)
        self.as_attempt(assignment, attempts.succeed)
        return assignment.memory


@pytest.fixture
def store(database_url):
    database = Database(Settings(database_url=database_url))
    yield Store(database)
    database.close()
