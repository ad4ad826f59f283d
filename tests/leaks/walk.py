"""Asking for addresses as each person, and judging the answers by the stated rules."""

import zlib

from kcportal.jobs.models import Mail
from kcportal.web.stale import STAMP
from tests.leaks.plants import PLANTS, plants_in
from tests.leaks.routes import site_routes, stated_rules
from tests.leaks.rules import MEMBERS, PEOPLE, STAGES, Rights
from tests.leaks.things import things_in

# Where most is at stake, the short walk too reads every address.
CLOSELY = {"sealed": "coordinator", "pre-draft-a": "participant", "draft-a": "participant", "draft-b": "reviewer"}
# A bad body would be refused anyway, and hide a missing guard.
FORM = {"agrees": "agree", "fingerprint": "0", "overall": "0.1", "relative": "no"}
FORM |= dict.fromkeys(("text", "reason", "comment", "answer"), "Some words.")
BODIES = {
    "api:ballot-vote": {"agrees": True},
    "api:checks-confirm": {"fingerprint": "0"},
    "api:checks-review": {"step": "budgets"},
    "api:question-list": {"lab": "BETA", "text": "Some words."},
    "api:report-comment": {"section": "front", "text": "Some words."},
    **{name: {"text": "Some words."} for name in ("api:question-reply", "api:notice-answer", "api:comment-answer")},
}


class Walk:
    """The short walk sends each person to each route once, at a stage that differs from route to route."""

    def __init__(self, world, *, whole):
        self.world, self.whole, self.slug = world, whole, world.cast.comparison.slug
        self.routes, self.rules = {route.name: route for route in site_routes()}, dict(stated_rules())
        self.faults, self.visited = [], set()

    def at(self, stage):
        self.stage, self.things = stage, things_in(self.world)
        for route in self.routes.values():
            for method in ("GET", *route.writes):
                for person in PEOPLE:
                    for thing in self._due(route, method, person):
                        self.visit(person, method, route.name, thing)
        for mail in Mail.objects.all():
            for name in plants_in(f"{mail.subject} {mail.body}") - ({"NOTICE"} if "rival" in mail.to else set()):
                self.faults.append(f"{stage}: the e-mail “{mail.subject}” to {mail.to} holds {name}")

    def with_foreign_keys(self, slug):
        """The coordinator and pilot of another comparison, at home, with this one's keys."""
        for route in self.routes.values():
            things = self.things[self.rules[route.name].kind][:1] if route.has_slug and "<uuid" in route.pattern else []
            for method, thing in ((method, thing) for method in ("GET", *route.writes) for thing in things):
                self.visit("other-coordinator", method, route.name, thing, slug)

    def visit(self, person, method, name, thing, slug=None):
        """Gives the names of the plants that came back."""
        route, rule, rights = self.routes[name], self.rules[name], Rights(person, self.stage, thing.owner)
        may_read, may_write = (rights.hold(each.replace("its_readers", thing.readers)) for each in rule[1:])
        url, visitor = route.url(slug or self.slug, thing), self.world.visitors[person]
        body = BODIES.get(name, {}) if name.startswith("api:") else FORM
        answer = visitor.read(url) if method == "GET" else visitor.write(method, url, body)
        # A page that takes no writes may answer a POST as it does a GET.
        allowed = may_read if method == "GET" or rule.write == "nobody" else may_write
        found, faults = plants_in(answer.text), []
        if method == "POST" and answer.status in (200, 302) and not name.startswith("api:"):
            # A form from a stale page comes back with all that is saved in its fields.
            found |= plants_in(visitor.write(method, url, body | {STAMP: "{}"}).text)
        if answer.status >= 500 or not (allowed or _is_refusal(answer, person, route, foreign=bool(slug))):
            faults.append(f"got {answer.status}")
        if answer.written and (method == "GET" or not may_write):
            faults.append(f"changed {', '.join(sorted(set(answer.written)))}")
        if secrets := [each for each in sorted(found) if not self._may_know(person, each, route)]:
            faults.append(f"saw {', '.join(secrets)}")
        if faults:
            self.faults.append(f"{self.stage}: {person} {' and '.join(faults)} at {method} {name} ({url})")
        return found

    def _may_know(self, person, name, route):
        """Outside the public pages, publishing opens nothing more than the final report did."""
        stage = "final" if self.stage == "published" and not route.name.startswith("published:") else self.stage
        return Rights(person, stage, PLANTS[name].owner).hold(PLANTS[name].rule)

    def _due(self, route, method, person):
        rule, key = self.rules[route.name], (route.name, method, person)
        things = self.things[rule.kind]
        if method != "GET" and rule.write == "nobody":
            return things[:1] * (person == "coordinator" and self.stage == "pre-draft-a")
        if self.whole or (method == "GET" and CLOSELY.get(self.stage) == person):
            self.visited |= {key} if things else set()
            return things
        if route.name == "api:event-list" and person in MEMBERS:
            return things
        turn = zlib.crc32(repr(key).encode()) % len(STAGES)
        if key in self.visited or STAGES.index(self.stage) < turn or not things:
            return []
        self.visited.add(key)
        return things[:1]


def _is_refusal(answer, person, route, *, foreign):
    """To a stranger a comparison does not exist, so it may not even be forbidden."""
    if person == "anonymous" and (
        answer.status == 401 or answer.location.startswith(("/account/sign-in/", "/resume/"))
    ):
        return True
    return answer.status in (404, 405) or (
        answer.status == 403 and (person in MEMBERS or foreign or not route.has_slug)
    )
