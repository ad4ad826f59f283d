"""What is said to the workers through a real Redis, with no worker there to hear it."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.utils import timezone
from redis import Redis

from kcportal.celery import app
from kcportal.jobs import broker, chores
from kcportal.jobs.beat import PatientScheduler
from kcportal.jobs.models import Job
from kcportal.settings import environment
from tests.support.processes import free_port
from tests.support.skips import program

pytestmark = pytest.mark.django_db


@pytest.fixture
def redis(redis_server, settings):
    settings.REDIS_URL = redis_server.url
    with Redis.from_url(redis_server.url) as client:
        yield client


def sweep_much_later():
    Job.objects.exclude(announced_at=None).update(announced_at=timezone.now() - timedelta(hours=1))
    chores.sweep()


def test_messages_do_not_pile_up_and_a_lost_one_is_repeated(redis):
    Job.objects.create(kind="first")
    sweep_much_later()
    Job.objects.create(kind="second")
    for _ in range(5):
        sweep_much_later()
    [queue] = redis.keys("*:jobs")
    assert redis.llen(queue) == 2
    assert json.loads(redis.lindex(queue, 0))["headers"]["expires"]

    redis.flushall()
    sweep_much_later()
    assert redis.llen(queue) == 2


def test_calls_for_the_chores_do_not_pile_up(redis, settings):
    scheduler = PatientScheduler(app)
    with broker._connection() as connection:
        for _ in range(3):
            scheduler.apply_entry(scheduler.schedule["chores"], app.amqp.Producer(connection))
    assert broker.unread_messages("chores") == 1
    assert (settings.HOME / "beat").exists()


def write_certificate(path, host):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string(f"CN={host}")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName(host)]), critical=False)
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem) + private)


def test_over_tls_the_certificate_and_its_name_are_checked(start_process, tmp_path, monkeypatch, settings):
    port, pem = str(free_port()), tmp_path / "redis.pem"
    write_certificate(pem, "localhost")
    tls = ["--tls-port", port, "--tls-cert-file", pem, "--tls-key-file", pem, "--tls-auth-clients", "no"]
    server = start_process([program("redis-server"), "--bind", "127.0.0.1", "--port", "0", "--save", "", *tls])
    server.wait_for_output("Ready to accept")

    def answers(address):
        monkeypatch.setenv("REDIS_URL", address)
        settings.REDIS_URL = environment.redis_url()
        return broker.answers()

    assert not answers(f"rediss://localhost:{port}/0")
    assert answers(f"rediss://localhost:{port}/0?ssl_ca_certs={pem}")
    assert not answers(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={pem}")
    assert answers(f"rediss://localhost:{port}/0?ssl_cert_reqs=none")
