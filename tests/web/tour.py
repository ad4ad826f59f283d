"""A browser's tour of the pages of some routes. `--pictures FOLDER` keeps each page's look, wide and on a phone."""

from urllib.parse import urlsplit

from django.test import Client

from tests.leaks.routes import site_routes, stated_rules
from tests.leaks.rules import Rights
from tests.support.browser import DESKTOP, PHONE, assert_accessible, assert_fits_phone, sign_in
from tests.support.cast import person

ROUTES, RULES = {route.name: route for route in site_routes()}, dict(stated_rules())
# Of those who may use a page, the first is shown it: a laboratory its own forms, and the coordinator the rest.
WRITERS = ("anonymous", "rival", "coordinator", "pilot", "reviewer", "administrator")
READERS = ("anonymous", "coordinator", "rival", "administrator")


class Tour:
    def __init__(self, page, names, pictures=None):
        self.page, self.unseen, self.pictures = page, set(names), pictures
        self.faults, self.clients, self.reader = [], {"anonymous": Client()}, "anonymous"

    def look(self, name):
        """At the page that the browser shows."""
        for check in (assert_accessible, assert_fits_phone):
            try:
                check(self.page)
            except AssertionError as fault:
                self.faults.append(f"{name}: {fault}")
        for size in (PHONE, DESKTOP) if self.pictures else ():
            self.page.set_viewport_size(size)
            self.page.screenshot(path=self.pictures / f"{name.replace(':', '.')}.{size['width']}.png", full_page=True)
        self.unseen.discard(name)

    def visit(self, name, url, *, status=200):
        answer = self.page.goto(url)
        assert (answer.status, urlsplit(answer.url).path) == (status, url)
        self.look(name)

    def become(self, reader):
        if reader != self.reader:
            self.page.context.clear_cookies()
            if reader != "anonymous":
                sign_in(self.page, person(reader))
            self.reader = reader

    def try_route(self, name, stage, slug, things):
        """Visits the first of its addresses that gives somebody a page. A route that takes no GET has none."""
        rule = RULES[name]
        for thing, reader in self._readers(rule, stage, things):
            url = ROUTES[name].url(slug, thing)
            answer = self._client(reader).get(url)
            if answer.status_code == 405:
                self.unseen.discard(name)
                return
            if answer.status_code == 200:
                assert answer["Content-Type"].startswith("text/html"), f"{name} gives a file"
                self.become(reader)
                self._show(url, answer.text)
                self.look(name)
                return

    def finish(self):
        assert not self.faults, "\n".join(self.faults)
        assert not self.unseen, f"The tour found no page at {', '.join(sorted(self.unseen))}."

    def _show(self, url, html):
        """In place of the last page, which costs half of a navigation and keeps axe loaded.

        So a script runs only for the first page that has it. Scripts have browser tests of their own.
        """
        if self.page.url == "about:blank":
            self.page.goto(url)
        else:
            self.page.evaluate("url => history.replaceState(null, '', url)", url)
            self.page.set_content(html)

    def _readers(self, rule, stage, things):
        for right, people in ((rule.write, WRITERS), (rule.read, READERS)):
            for thing in things:
                stated = right.replace("its_readers", thing.readers)
                yield from ((thing, reader) for reader in people if Rights(reader, stage, thing.owner).hold(stated))

    def _client(self, reader):
        if reader not in self.clients:
            self.clients[reader] = Client()
            self.clients[reader].force_login(person(reader))
        return self.clients[reader]
