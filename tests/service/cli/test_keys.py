import pytest
from click.testing import CliRunner

from service.cli import deployment
from service.cli.main import main
from service.settings import Settings, SetupError
from service.store import keys
from service.store.database import Database
from service.store.teams import Caller


@pytest.fixture
def run_keys(tmp_path, monkeypatch):
    monkeypatch.setattr(deployment, "configure_logging", lambda level: None)
    return lambda *arguments: CliRunner().invoke(main, ["keys", *arguments, f"--data-dir={tmp_path}"])


def test_keys_are_added_listed_and_revoked_before_the_first_start(run_keys, tmp_path):
    first = run_keys("add", "ada", "--team=north")
    (secret,) = first.stdout.splitlines()
    assert first.stderr.startswith("Set up a new database")
    assert run_keys("add", "ada", "--team=south", "--role=admin").exit_code == 0
    database = Database(Settings(data_dir=tmp_path))
    with database.read() as session:
        assert keys.holder(session, keys.digest(secret.encode())) == Caller("ada", "north", "planner")
    database.close()
    for arguments, cause in (
        (["add", "ada", "--team=north"], "already"),
        (["add", "a\nb", "--team=north"], "must be 1 to 100"),
        (["revoke", "ada"], "north, south"),
        (["revoke", "bob"], "no key 'bob'"),
    ):
        refused = run_keys(*arguments)
        assert (refused.exit_code > 0, refused.stdout, cause in refused.stderr) == (True, "", True)

    assert run_keys("revoke", "ada", "--team=north").exit_code == 0
    assert [line.split()[:3] for line in run_keys("list").stdout.splitlines()[1:]] == [
        ["ada", "south", "admin"]
    ]


def test_a_named_key_allows_listening_beyond_loopback(run_keys, tmp_path):
    settings = Settings(data_dir=tmp_path)

    def check():
        deployment.check_exposure(settings, "0.0.0.0", lambda: deployment.has_named_keys(settings))

    with pytest.raises(SetupError, match="hedgenet keys add"):
        check()
    run_keys("add", "ada", "--team=north")
    check()
