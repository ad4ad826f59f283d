import io
import logging

import pytest
from django.db import OperationalError
from django.test import Client
from django.urls import path

from kcportal.logs import DiscreetFormatter

TOKEN, RESULT = "Zm9vYmFy", "1.677446"


def broken_view(request, token):
    try:
        float(f"{RESULT} mm")
    except ValueError as error:
        raise KeyError(RESULT) from error


urlpatterns = [path("invitation/<token>/", broken_view)]


@pytest.fixture
def log():
    """What the product's own handler writes."""
    [handler] = [each for each in logging.root.handlers if isinstance(each.formatter, DiscreetFormatter)]
    stream = io.StringIO()
    original, handler.stream = handler.stream, stream
    yield stream
    handler.stream = original
    assert TOKEN not in stream.getvalue()
    assert RESULT not in stream.getvalue()


@pytest.fixture
def visitor(db, settings):
    settings.ROOT_URLCONF = __name__
    settings.MIDDLEWARE = ["django.middleware.csrf.CsrfViewMiddleware"]
    settings.TEMPLATES = []
    return Client(raise_request_exception=False, enforce_csrf_checks=True)


def test_a_server_error_gives_its_route_kind_and_place(log, visitor):
    assert visitor.get(f"/invitation/{TOKEN}/?value={RESULT}").status_code == 500
    for clue in ["GET /invitation/<token>/ 500", "in broken_view", "ValueError", "KeyError"]:
        assert clue in log.getvalue()


def test_a_refused_form_gives_its_route(log, visitor, settings):
    settings.CSRF_FAILURE_VIEW = "django.views.csrf.csrf_failure"
    settings.TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates"}]
    assert visitor.post(f"/invitation/{TOKEN}/").status_code == 403
    assert "django.security.csrf: POST /invitation/<token>/ 403" in log.getvalue()


def test_a_web_servers_own_lines_lose_their_paths(log):
    logging.getLogger("waitress").warning(f"Client disconnected while serving /invitation/{TOKEN}/")
    assert "Client disconnected while serving /..." in log.getvalue()


def test_a_library_cannot_repeat_an_exceptions_text(log):
    error = ValueError(RESULT)
    logging.getLogger("celery.app.trace").error("Task raised %r", error, exc_info=error)
    assert "ValueError" in log.getvalue()


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (OSError(28, "No space left on device", f"{RESULT}.csv"), "No space left on device"),
        (OperationalError(f"deadlock detected\nDETAIL: {RESULT}"), "deadlock detected"),
        (ImportError("No module named 'typst'"), "No module named 'typst'"),
    ],
)
def test_a_fault_of_the_installation_keeps_its_cause(log, error, cause):
    logging.getLogger("kcportal").error("Saving failed.", exc_info=error)
    assert cause in log.getvalue()
