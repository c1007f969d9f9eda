import random

import pytest
from sqlalchemy import make_url

from service.broker import create_celery
from service.settings import Settings, SetupError
from service.store.database import Database
from service.urls import escape_credentials


def test_secrets_come_from_files_which_win_over_variables(tmp_path):
    (tmp_path / "keys").write_bytes(b"\xef\xbb\xbffirst\r\n\r\nsecond, third\n")
    (tmp_path / "url").write_text("postgresql://ann:a,b@db/plans\n")
    settings = Settings.from_environment(
        {
            "HEDGENET_API_KEYS_FILE": str(tmp_path / "keys"),
            "HEDGENET_DATABASE_URL_FILE": str(tmp_path / "url"),
            "HEDGENET_DATABASE_URL": "postgresql://the-default-of-compose",
            "HEDGENET_BROKER_URL_FILE": "",
        }
    )
    assert settings == Settings(
        api_keys=("first", "second", "third"), database_url="postgresql://ann:a,b@db/plans"
    )


@pytest.mark.parametrize("content", [None, b" \n", b"\xff"])
@pytest.mark.parametrize("name", ["API_KEYS", "WEBHOOK_SECRET", "DATABASE_URL", "BROKER_URL"])
def test_a_secrets_file_that_is_missing_or_empty_stops_the_start(tmp_path, name, content):
    if content is not None:
        (tmp_path / "secret").write_bytes(content)
    with pytest.raises(SetupError, match=f"HEDGENET_{name}_FILE.*secret"):
        Settings.from_environment({f"HEDGENET_{name}_FILE": str(tmp_path / "secret")})


def test_any_password_is_used_whole_and_never_shown():
    rng = random.Random(0)
    for _ in range(60):
        password = "".join(rng.choices("xy@@/:#?&+[ é", k=rng.randint(1, 8)))
        url = f"postgresql://ann:{password}@db:5433/plans?application_name=a@b"
        assert make_url(escape_credentials(url)).password == password
        assert str(Database(Settings(database_url=url))) == "postgresql://ann:***@db:5433/plans"
        broker = create_celery(
            Settings(broker_url=f"redis://:{password}@cache:6380/1")
        ).connection_for_write()
        assert (broker.password, broker.hostname, broker.port) == (password, "cache", 6380)


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ann:a%40b@db/plans",
        "postgresql://db:5432/plans?user=ann@corp&password=a@b",
        "postgresql://ann@/plans?host=/run/postgresql",
        "postgresql://ann:secret@[::1]:5432/plans",
        "sqlite:////home/ann@corp/hedgenet.db",
        "redis+socket:///run/a@b.sock",
    ],
)
def test_a_url_that_is_written_properly_stays_as_it_is(url):
    assert escape_credentials(url) == url
