"""The task list, the board and the result grid beside the sign-in page. Exits with 1 if a target is missed."""

import sys
from collections.abc import Callable

from django.core.handlers.wsgi import WSGIHandler
from django.test import RequestFactory
from django.urls import reverse

from benchmarks.scratch import scratch_site, session_cookie
from benchmarks.timing import interleaved, markdown

TARGET = 25  # times the sign-in page
SIGN_IN = "Sign-in"


def fetcher(application: WSGIHandler, path: str, cookie: str = "") -> Callable[[], None]:
    """A request as a server makes it: through all middleware, and with the signals that open and close connections."""
    environ = RequestFactory().get(path, headers={"Host": "localhost", "Cookie": cookie}).environ

    def fetch() -> None:
        response = application(dict(environ), lambda *status_and_headers: len)
        response.close()
        if response.status_code != 200:
            raise SystemExit(f"{path} answered {response.status_code}.")

    return fetch


def pages() -> dict[str, Callable[[], None]]:
    from benchmarks import store
    from kcportal.comparisons.models import Comparison, Role
    from kcportal.portal.demo.people import account
    from kcportal.submissions.views.frame import address

    application = WSGIHandler()
    cookies = {role: session_cookie(account(store.account_key(role))) for role in store.ROLES}
    found = {SIGN_IN: (reverse("account_login"), "")}
    found |= {f"Task list of a {role}": ("/", cookie) for role, cookie in cookies.items()}
    found["Task list of the coordinator of all 50"] = "/", session_cookie(account("coordinator"))
    for identifier in (store.MANY_SETS, store.MANY_MEASURANDS):
        comparison = Comparison.objects.get(identifier=identifier)
        found[f"Board, {identifier}"] = reverse("portal:board", args=[comparison.slug]), cookies[Role.PILOT]
        found[f"Result grid, {identifier}"] = address("table", store.drafted(comparison)), cookies[Role.PARTICIPANT]
    return {name: fetcher(application, *request) for name, request in found.items()}


def main() -> int:
    with scratch_site():
        from benchmarks.store import fill

        fill()
        timings = interleaved(pages())
    ratios = {name: timings.ratio(name, SIGN_IN) for name in timings.seconds}
    rows = [
        {"Page": name, "CPU time": f"{1000 * timings.median(name):.1f} ms", "Against sign-in": f"{ratio:.1f} ×"}
        for name, ratio in ratios.items()
    ]
    print(markdown(rows))
    return 0 if max(ratios.values()) <= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
