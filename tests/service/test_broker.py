import subprocess

import pytest
from kombu.exceptions import OperationalError

from service.broker import create_celery, reset_embedded_broker
from service.settings import Settings, SetupError
from tests.conftest import require_program
from tests.servers import Redis, free_port


def connect(url):
    with create_celery(Settings(broker_url=url)).connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        return connection.default_channel.client.ping()


def test_a_tls_broker_must_prove_who_it_is(tmp_path):
    require_program("redis-server")
    require_program("openssl")
    key, certificate, port = tmp_path / "key", tmp_path / "certificate", free_port()
    subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    request = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
    subprocess.run(["openssl", *request, *subject, "-keyout", key, "-out", certificate], check=True)
    files = ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    with Redis(["redis-server", "--tls-port", str(port), *files]):
        url = f"rediss://127.0.0.1:{port}/0"
        with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
            connect(url)
        with pytest.raises(OperationalError, match="Hostname mismatch"):
            connect(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}")
        assert connect(f"{url}?ssl_ca_certs={certificate}")
        assert connect(f"{url}?ssl_cert_reqs=none")


@pytest.mark.parametrize("name", ["BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"])
def test_another_programs_celery_settings_are_ignored(monkeypatch, name):
    monkeypatch.setenv(f"CELERY_{name}", "memory://theirs")
    celery = create_celery(Settings(broker_url="redis://ours:6379/0"))
    assert {celery.connection_for_read().hostname, celery.connection_for_write().hostname} == {"ours"}
    assert celery.conf.result_backend is None


def test_a_damaged_embedded_broker_is_named(tmp_path):
    (tmp_path / "broker.db").write_text("no database, " * 100)
    with pytest.raises(SetupError, match=r"broker\.db: file is not a database.*can be deleted"):
        reset_embedded_broker(Settings(data_dir=tmp_path))
