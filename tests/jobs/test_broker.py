"""Which Redis is spoken to, and whether it is who it claims to be."""

import subprocess
from contextlib import closing

import pytest
from redis import Redis as Client

from hcrlab.jobs.queue import Announcer, celery_app
from tests.jobs.remote import assert_undisturbed, submit
from tests.services import Redis, worker
from tests.support import serving


@pytest.mark.usefixtures("redis")
@pytest.mark.parametrize(
    ("issued_to", "trusted_by", "complaint"),
    [
        ("IP:127.0.0.1", "the address", None),
        ("IP:127.0.0.1", "the system", None),
        ("IP:127.0.0.1", "nobody", "self-signed"),
        ("DNS:other.example", "the address", "mismatch"),
        ("DNS:other.example", "the system", "mismatch"),
    ],
)
def test_rediss_checks_the_certificate_and_its_name(
    store, tmp_path, monkeypatch, caplog, issued_to, trusted_by, complaint
):
    file = tmp_path / "redis.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout - -addext"
    file.write_bytes(subprocess.check_output([*request.split(), f"subjectAltName={issued_to}"]))
    if trusted_by == "the system":
        monkeypatch.setenv("SSL_CERT_FILE", str(file))
    with closing(Redis(file)) as redis:
        announcer = Announcer(store, celery_app(redis.url + f"?ssl_ca_certs={file}" * (trusted_by == "the address")))
        announcer.announce()
    assert announcer.reachable == (complaint is None)
    assert complaint is None or complaint in caplog.text


def test_settings_meant_for_another_celery_app_are_ignored(tmp_path, cluster):
    addresses = ["CELERY_BROKER_URL", "CELERY_BROKER_READ_URL", "CELERY_BROKER_WRITE_URL", "BROKER_URL"]
    modules = ["CELERY_CONFIG_MODULE", "CELERY_LOADER", "CELERY_RESULT_BACKEND", "APP", "LOADER", "CONFIG_MODULE"]
    with closing(Redis()) as other, Client(port=other.port) as theirs:
        stray = dict.fromkeys(addresses, other.url) | dict.fromkeys(modules, "another_app")
        with serving(tmp_path, **cluster | stray) as server, worker(cluster | stray):
            assert_undisturbed(server, submit(server))
        assert theirs.keys() == []
