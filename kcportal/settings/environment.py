"""Settings read from environment variables. A variable that is set but empty counts as not set."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from django.core.exceptions import ImproperlyConfigured
from environ import Env

SQLITE_OPTIONS = {
    # A deferred transaction that turns into a write fails at once when another is writing; an immediate one waits.
    "transaction_mode": "IMMEDIATE",
    # s, for the writer who is next: see kcportal/sqlite.py. Loading a large comparison holds the lock for minutes.
    "timeout": 300,
    "init_command": "PRAGMA journal_mode=WAL",
}
# A new connection costs more than a small page. SQLite's reads the whole schema.
KEPT_OPEN = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def whole_number(name: str, default: int, *, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def one_of(name: str, default: str, *others: str) -> str:
    value = text(name, default)
    choices = (default, *others)
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be {' or '.join(choices)}, not {value!r}.")
    return value


def url(name: str, *schemes: str) -> str:
    """The value may hold a password, so the messages leave it out."""
    value = text(name)
    beginnings = tuple(f"{scheme}://" for scheme in schemes)
    if value and not value.startswith(beginnings):
        raise ImproperlyConfigured(f"{name} must start with {' or '.join(beginnings)}")
    try:
        _ = urlsplit(value).port
    except ValueError:
        advice = "Check its port, and write signs in a password as in a web address: / as %2F, # as %23."
        raise ImproperlyConfigured(f"{name} cannot be read. {advice}") from None
    return value


def site_url(default: str) -> tuple[str, str]:
    """KCPORTAL_URL in two parts, such as https://example.org and /comparisons/."""
    parts = urlsplit(url("KCPORTAL_URL", "https", "http") or default)
    path = parts.path.rstrip("/")
    if not parts.hostname or parts.query or parts.fragment or not re.fullmatch(r"(/\w[\w.-]*)*", path, re.ASCII):
        raise ImproperlyConfigured(
            "KCPORTAL_URL must name a host, and at most a plain path, such as https://example.org/comparisons"
        )
    return f"{parts.scheme}://{parts.netloc}", f"{path}/"


def database(home: Path) -> dict[str, Any]:
    """Django's settings for the database in DATABASE_URL, or else for a SQLite file in the data folder."""
    address = url("DATABASE_URL", "postgres", "postgresql", "sqlite")
    if address.startswith("postgres"):
        config: dict[str, Any] = Env.db_url_config(address)
        options = {"connect_timeout": 5} | config.get("OPTIONS", {})
        return config | KEPT_OPEN | {"OPTIONS": options}
    name = Env.db_url_config(address)["NAME"] if address else str(home / "kcportal.sqlite3")
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": name, "OPTIONS": dict(SQLITE_OPTIONS)} | KEPT_OPEN


def redis_url() -> str:
    """REDIS_URL. Over TLS the server's certificate and name are checked, which Celery would not do by itself."""
    address = url("REDIS_URL", "redis", "rediss")
    parts = urlsplit(address)
    if parts.scheme != "rediss" or "ssl_cert_reqs" in parse_qs(parts.query):
        return address
    separator = "&" if parts.query else "?"
    return f"{address.removesuffix('?')}{separator}ssl_cert_reqs=required"


def mail_server() -> dict[str, Any]:
    address = url("EMAIL_URL", "smtp", "smtp+tls", "smtp+ssl")
    if address and not urlsplit(address).hostname:
        raise ImproperlyConfigured("EMAIL_URL must name the mail server, such as smtp://mail.example.org")
    return dict(Env.email_url_config(address)) if address else {}
