"""Two people at once, and a store that cannot be written, against `kcportal serve` in a process of its own."""

import threading
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from django.conf import settings
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.faults.test_full_disk import REFUSAL, unwritable
from tests.faults.watching import type_correction
from tests.submissions.typist import hidden, picture
from tests.support.people import be
from tests.support.processes import PATIENCE

pytestmark = pytest.mark.slow

CSRF = "x" * 32


def press(server, actor, path, form):
    """A function that sends the form, and gives the address and the text of the page that follows."""
    session = be(Client(), actor).cookies[settings.SESSION_COOKIE_NAME]
    cookies = f"{session.key}={session.value}; {settings.CSRF_COOKIE_NAME}={CSRF}"
    headers = {"Cookie": cookies, "X-CSRFToken": CSRF, "Content-Type": MULTIPART_CONTENT}
    request = Request(server.address + path, encode_multipart(BOUNDARY, form), headers)

    def send():
        with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE) as response:
            return response.url.removeprefix(server.address), unescape(response.read().decode())

    return send


def at_once(presses):
    start = threading.Barrier(len(presses))
    with ThreadPoolExecutor(len(presses)) as people:
        return list(people.map(lambda send: (start.wait(), send())[1], presses))


def test_two_colleagues_sign_at_the_same_moment(deployment, small_ring):
    cast, typist, server = small_ring, type_correction(small_ring, "0.92041"), deployment.serve()
    form = {"sha256": hidden(typist.get("check/"), "sha256"), "reason": "A slip."}

    signed = at_once([press(server, who, f"{typist.url}check/", form) for who in (cast.participant, cast.colleague)])

    correction = cast.visit(2).revisions.exclude(number=1).get()
    assert [address for address, _ in signed] == [correction.get_absolute_url()] * 2


def test_a_file_cannot_be_written(deployment, small_ring, files):
    revision, server = small_ring.visit(2).revisions.get(), deployment.serve()
    attach = press(server, small_ring.participant, f"{revision.get_absolute_url()}scan/", {"scan": picture()})

    with unwritable(files):
        assert REFUSAL in attach()[1]
    assert not small_ring.comparison.attachments.exists()

    attach()
    assert revision.scans.count() == 1
