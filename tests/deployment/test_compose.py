"""The Compose file, without Docker: its form, its promises, and its commands run as plain processes."""

import json
import shlex
import subprocess
import sys
from importlib.resources import files

import jsonschema
import psycopg
import pytest
import yaml
from django.urls import reverse

from tests.support.deployments import CHECKOUT, fetch
from tests.support.processes import free_port, wait_for
from tests.support.skips import program

COMPOSE = yaml.safe_load((CHECKOUT / "docker-compose.yml").read_text(encoding="utf-8"))
SERVICES = COMPOSE["services"]
OWN = [name for name, service in SERVICES.items() if "build" in service]

ASK_FOR_A_JOB = "from kcportal.jobs.actions import enqueue; from tests.jobs.handlers import produce; enqueue(produce)"


def test_it_fits_the_compose_schema():
    schema = files("check_jsonschema") / "builtin_schemas/vendor/compose-spec.json"
    jsonschema.validate(COMPOSE, json.loads(schema.read_text(encoding="utf-8")))


def test_only_the_web_server_has_a_port_and_only_on_loopback():
    assert {name: service["ports"] for name, service in SERVICES.items() if "ports" in service} == {
        "web": ["127.0.0.1:8000:8000"]
    }


def test_there_is_no_default_secret():
    variables = [item for service in SERVICES.values() for item in service.get("environment", {}).items()]
    secrets = [value for name, value in variables if "PASSWORD" in name or "KEY" in name]
    assert secrets
    assert all(value.startswith("${POSTGRES_PASSWORD:?") for value in secrets)


def test_no_setting_takes_the_data_out_of_its_volumes():
    for name in OWN:
        environment = SERVICES[name]["environment"]
        assert environment["KCPORTAL_HOME"] == "/data"
        assert environment["DATABASE_URL"] == "postgres://kcportal@postgres/kcportal"


def test_the_example_quotes_each_value_so_that_a_dollar_sign_stays():
    lines = (CHECKOUT / ".env.example").read_text(encoding="utf-8").splitlines()
    values = dict(line.split("=", 1) for line in lines if not line.startswith("#"))
    assert {"KCPORTAL_URL", "POSTGRES_PASSWORD"} <= values.keys()
    assert all(value[0] == value[-1] == "'" for value in values.values())


def test_every_service_is_watched_and_the_portal_is_not_root():
    assert all("test" in service["healthcheck"] for service in SERVICES.values())
    assert all(SERVICES[name]["volumes"] == ["data:/data"] for name in OWN)
    assert "\nUSER kcportal\n" in (CHECKOUT / "Dockerfile").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
@pytest.mark.slow
def test_its_commands_make_a_working_site(new_site, start_process, postgres_url, redis_server, mail_server):
    address = f"127.0.0.1:{free_port()}"
    environment = new_site.environment
    environment |= {
        "DATABASE_URL": postgres_url,
        "REDIS_URL": redis_server.url,
        "EMAIL_URL": mail_server.url,
        "KCPORTAL_URL": "https://kc.example.org",
        "GUNICORN_CMD_ARGS": f"--bind={address}",
    }
    del environment["DJANGO_SETTINGS_MODULE"]
    # All at once on an empty database, as Compose starts them.
    started = {name: start_process(shlex.split(SERVICES[name]["command"]), env=environment) for name in OWN}
    started["web"].wait_for_output("Listening at")
    started["worker"].wait_for_output(" ready")

    assert new_site.run("shell", "--no-imports", "--command", ASK_FOR_A_JOB).returncode == 0
    assert wait_for(lambda: mail_server.received)[0]["Subject"] == "Draft A is ready"
    with psycopg.connect(postgres_url) as database:
        assert database.execute("SELECT state FROM jobs_job").fetchall() == [("done",)]

    assert fetch(f"http://{address}/health/")["broker"] == "up"
    from_proxy = {"Host": "kc.example.org", "X-Forwarded-Proto": "https"}
    assert "Sign in" in fetch(f"http://{address}{reverse('account_login')}", **from_proxy)
    for name in OWN:
        check = SERVICES[name]["healthcheck"]["test"].replace("$$", "$").replace("127.0.0.1:8000", address)
        assert subprocess.run([program("sh"), "-c", check], env=environment).returncode == 0, name
    assert not any(" ERROR " in process.output for process in started.values())
