import os
import re
import runpy
import sys
from types import SimpleNamespace

import pytest
from django.core.exceptions import ImproperlyConfigured

from kcportal import home, site
from tests.support.deployments import CHECKOUT


@pytest.fixture
def read_settings(monkeypatch, tmp_path):
    def read(**variables):
        monkeypatch.setattr(os, "environ", {"KCPORTAL_HOME": str(tmp_path / "home")} | variables)
        return SimpleNamespace(**runpy.run_path(str(CHECKOUT / "kcportal/settings/__init__.py")))

    return read


def test_with_nothing_set_the_site_is_local_and_safe(read_settings):
    settings = read_settings(DEBUG="1", KCPORTAL_DEMO="1", DATABASE_URL="", REDIS_URL=" ")
    assert (settings.DEBUG, settings.DEMO, settings.MAIL_SERVER_SET, settings.REDIS_URL) == (False, False, False, "")
    assert settings.SITE_URL == "http://127.0.0.1:8000"
    assert settings.DATABASES["default"]["NAME"] == str(settings.HOME / "kcportal.sqlite3")
    assert "django.contrib.admin" not in settings.INSTALLED_APPS


def test_each_site_generates_a_key_and_keeps_it_private(read_settings, tmp_path):
    first, again, other = read_settings(), read_settings(), read_settings(KCPORTAL_HOME=str(tmp_path / "other"))
    assert first.SECRET_KEY == again.SECRET_KEY != other.SECRET_KEY
    if os.name == "posix":
        assert first.HOME.stat().st_mode & 0o077 == (first.HOME / "secret-key").stat().st_mode & 0o077 == 0


def test_links_follow_the_port_last_served_unless_an_address_is_set(read_settings):
    read_settings()
    home.remember_port(8123)
    assert read_settings().SITE_URL == "http://127.0.0.1:8123"
    assert read_settings(KCPORTAL_URL="https://kc.example.org/").SITE_URL == "https://kc.example.org"


def test_an_https_address_brings_the_settings_that_go_with_it(read_settings):
    settings = read_settings(KCPORTAL_URL="https://kc.example.org:8443")
    assert "kc.example.org" in settings.ALLOWED_HOSTS
    assert settings.CSRF_TRUSTED_ORIGINS == ["https://kc.example.org:8443"]
    assert (settings.SESSION_COOKIE_SECURE, settings.PROXY_COUNT) == (True, 1)


@pytest.mark.slow
def test_djangos_deployment_check_is_clean_behind_https(new_site):
    finished = new_site.run("check", "--deploy", "--fail-level=WARNING", KCPORTAL_URL="https://kc.example.org")
    assert finished.stdout == "System check identified no issues (0 silenced).\n", finished.stderr


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("smtp://mail.example.org", (25, False, False, "")),
        ("smtp+tls://portal:p%40ss@mail.example.org", (587, True, False, "p@ss")),
        ("smtp+ssl://portal:pass@mail.example.org", (465, False, True, "pass")),
        ("smtp+tls://mail.example.org:2525", (2525, True, False, "")),
    ],
)
def test_the_mail_server_comes_from_one_address(read_settings, address, expected):
    read = read_settings(EMAIL_URL=address)
    assert (read.MAIL_SERVER_SET, read.EMAIL_HOST) == (True, "mail.example.org")
    assert (read.EMAIL_PORT, read.EMAIL_USE_TLS, read.EMAIL_USE_SSL, read.EMAIL_HOST_PASSWORD or "") == expected


def test_the_reply_address_may_have_a_name(read_settings):
    assert read_settings().MAIL_REPLY_TO == []
    settings = read_settings(KCPORTAL_MAIL_REPLY_TO="IT help desk <help@example.org>")
    assert settings.MAIL_REPLY_TO == ["IT help desk <help@example.org>"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("KCPORTAL_URL", "kc.example.org"),
        ("KCPORTAL_URL", "https://example.org/<portal>"),
        ("KCPORTAL_URL", "https://"),
        ("KCPORTAL_JOB_LEASE", "soon"),
        ("KCPORTAL_JOB_LEASE", "0"),
        ("DATABASE_URL", "mysql://portal:hunter2@db.example.org/portal"),
        ("REDIS_URL", "redis"),
        ("EMAIL_URL", "mail.example.org"),
        ("EMAIL_URL", "smtp://portal:hunter2@"),
        ("EMAIL_URL", "smtp://portal:hunter2/x@mail.example.org"),
    ],
)
def test_a_wrong_value_is_refused_by_name(read_settings, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as caught:
        read_settings(**{name: value})
    assert "hunter2" not in str(caught.value)


def test_the_demo_keeps_away_from_a_real_site(read_settings, monkeypatch, tmp_path):
    read_settings(DATABASE_URL="postgres://db.example.org/real", EMAIL_URL="smtp://mail.example.org")
    site.choose_demo(tmp_path / "demo")
    monkeypatch.delitem(sys.modules, "kcportal.settings")
    monkeypatch.setattr("kcportal.settings", None, raising=False)
    demo = SimpleNamespace(**runpy.run_module(os.environ["DJANGO_SETTINGS_MODULE"]))
    assert (demo.DEMO, demo.MAIL_SERVER_SET) == (True, False)
    assert demo.DATABASES["default"]["NAME"] == str(tmp_path / "demo" / "kcportal.sqlite3")


def test_a_provider_needs_the_portals_name_and_secret_there(monkeypatch):
    monkeypatch.setenv("KCPORTAL_OIDC_ISSUER", "https://login.example.org")
    with pytest.raises(ImproperlyConfigured, match="needs KCPORTAL_OIDC_CLIENT_ID and KCPORTAL_OIDC_SECRET"):
        runpy.run_path(str(CHECKOUT / "kcportal/settings/sign_in.py"))


def test_the_manual_lists_every_variable_that_is_read():
    source = "".join(path.read_text(encoding="utf-8") for path in (CHECKOUT / "kcportal").rglob("*.py"))
    read = set(re.findall(r'"(KCPORTAL_[A-Z_]+|(?:DATABASE|REDIS|EMAIL)_URL)"', source))
    read |= set(re.findall(r'\benviron(?:ment)?(?:\.(?!setdefault)\w+\(|\[)\s*"(?!DJANGO_)([A-Z_]+)"', source))
    read |= set(re.findall(r"\$\{([A-Z_]+)", (CHECKOUT / "docker-compose.yml").read_text(encoding="utf-8")))
    manual = (CHECKOUT / "docs/deployment.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `([A-Z_]+)` \|", manual, flags=re.MULTILINE)) == read
