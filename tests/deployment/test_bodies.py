"""Requests' bodies under a real gunicorn, with a limit of 1 MB."""

import json
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.support.processes import PATIENCE, free_port

APPLICATION = """
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.http import HttpResponse
from django.urls import re_path

from kcportal.web.bodies import with_bounded_bodies

settings.configure(ROOT_URLCONF=__name__, ALLOWED_HOSTS=["*"], SITE_PATH="/", LARGEST_REQUEST=2**20)
urlpatterns = [re_path("", lambda request: HttpResponse(request.body))]
application = with_bounded_bodies(get_wsgi_application())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_a_chunked_body_is_read_and_a_long_one_is_refused_unread(start_process, tmp_path):
    (tmp_path / "echo.py").write_text(APPLICATION)
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "echo", f"--bind=127.0.0.1:{port}", "--no-control-socket"]
    start_process(command).wait_for_output("Listening at")

    def post(body, **headers):
        with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as connection:
            connection.request("POST", "/api/v1/", body, headers)
            response = connection.getresponse()
            return response.status, response.read()

    assert post(iter([b"one ", b"two"])) == (200, b"one two")
    assert post(b"plain") == (200, b"plain")
    assert post(iter([bytes(2**20), b"!"]))[0] == 413
    status, answer = post(None, **{"Content-Length": str(10**12)})
    assert status == 413
    assert "1 MB at most" in json.loads(answer)["detail"]
