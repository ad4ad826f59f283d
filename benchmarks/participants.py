"""People at the result grid, over HTTP. Each notes what the server acknowledged, to hold the database to it later."""

import json
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from itertools import count, cycle
from urllib.parse import urlencode

from django.conf import settings
from django.utils.crypto import get_random_string

from benchmarks.scratch import session_cookie
from benchmarks.servers import LOOPBACK, PATIENCE
from kcportal.accounts.models import User
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.submissions.content import Content
from kcportal.submissions.drafts import work_on
from kcportal.submissions.views.frame import address

SAVES_A_SIGNATURE = 3  # each at another point, so that none hides the loss of the one before
Values = dict[str, str]  # by point


class Browser:
    def __init__(self, user: User | None, port: int) -> None:
        token = get_random_string(32)
        self._port = port
        self._headers = {
            "Cookie": f"{session_cookie(user)}; {settings.CSRF_COOKIE_NAME}={token}",
            "X-CSRFToken": token,
            "Content-Type": "application/x-www-form-urlencoded",
        }

    def ask(self, path: str, form: Mapping[str, object] | None = None, *, accept: str = "text/html") -> str:
        """The page, or the address that a form leads to. Any other answer raises HTTPException."""
        method = "GET" if form is None else "POST"
        body = None if form is None else urlencode(form)
        # A page redirects once it has taken a form. The grid's own saves get JSON.
        expected = 302 if method == "POST" and accept == "text/html" else 200
        with closing(HTTPConnection(LOOPBACK, self._port, timeout=PATIENCE)) as connection:
            connection.request(method, path, body, self._headers | {"Accept": accept})
            response = connection.getresponse()
            text = response.read().decode()
        if response.status != expected:
            raise HTTPException(f"{method} {path} answered {response.status}.")
        return response.getheader("Location", text)


class Participant:
    def __init__(self, actor: Actor, visit: Visit, port: int) -> None:
        assert actor.user is not None
        self._actor = actor
        self._visit = visit
        self._typist = actor.user.pk
        self._browser = Browser(actor.user, port)
        self._sheet = work_on(actor, visit).layout.sheets[0]
        self._earlier = visit.revisions.count()
        self._saved: Values = {}
        self._signed: dict[str, tuple[str, Values]] = {}  # by the receipt's address: the hash and the values
        self.saves: list[float] = []  # the seconds that each took
        self.signatures: list[float] = []
        self.errors: list[str] = []

    def work(self, until: float) -> None:
        """With no pause for thought, and past one signature at least. It ends on a draft, or at the first error."""
        points = cycle(point.key for point in self._sheet.points)
        values = (f"0.92{number:04}" for number in count(1))  # each new, so that a lost save shows
        try:
            while True:
                opened = _hidden("opened", self._browser.ask(address("table", self._visit)))
                for _ in range(SAVES_A_SIGNATURE):
                    opened = self._save(opened, next(points), next(values))
                    if self.signatures and time.monotonic() > until:
                        return
                self._sign()
        except (HTTPException, OSError) as error:
            self.errors.append(f"{self._actor}: {error!r}")

    def losses(self) -> Iterator[str]:
        """Every save must be in the revision that was signed next, or else in the draft."""
        revisions = {each.get_absolute_url(): each for each in self._visit.revisions.filter(number__gt=self._earlier)}
        if revisions.keys() != self._signed.keys():
            yield f"{self._actor} has {len(self._signed)} receipts, which are not its {len(revisions)} revisions."
        for receipt in revisions.keys() & self._signed.keys():
            content = revisions[receipt].content
            sha256, values = self._signed[receipt]
            if content.sha256() != sha256 or not self._holds(content, values):
                yield f"{self._actor} signed something other than {receipt}."
        if not self._holds(work_on(self._actor, self._visit).content, self._saved):
            yield f"The draft of {self._actor} lacks what was saved."

    def _save(self, opened: str, point: str, value: str) -> str:
        """Save one cell, as the grid does while one types. Returns the `opened` that the next save must send."""
        cell = f"artefacts.{self._sheet.key}.points.{point}"
        start = time.monotonic()
        form = {"opened": opened, "typist": self._typist, f"{cell}.value": value, f"{cell}.total": "0.0003"}
        state = json.loads(self._browser.ask(address("table", self._visit), form, accept="application/json"))
        self.saves.append(time.monotonic() - start)
        self._saved[point] = value
        return str(state["opened"])

    def _sign(self) -> None:
        page = address("check", self._visit)
        sha256 = _hidden("sha256", self._browser.ask(page))
        start = time.monotonic()
        receipt = self._browser.ask(page, {"sha256": sha256, "reason": "Measured again."})
        self.signatures.append(time.monotonic() - start)
        self._signed[receipt] = sha256, dict(self._saved)

    def _holds(self, content: Content, values: Values) -> bool:
        entries = content.table(self._sheet.key).points
        return all(point in entries and entries[point].value == value for point, value in values.items())


def _hidden(name: str, page: str) -> str:
    if found := re.search(f'name="{name}" value="(\\w+)"', page):
        return found[1]
    raise HTTPException(f"The page has no field {name}.")
