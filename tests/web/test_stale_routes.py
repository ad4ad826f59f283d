"""Every route of the pages is sent a stale form. One that takes it must say why, in its view or in a list here."""

import inspect
import json
from uuid import uuid4

import pytest
from django.contrib.messages import WARNING, get_messages
from django.test import Client
from django.urls import resolve
from msgspec.structs import replace

from kcportal.web.api.schema import overwrites
from kcportal.web.resume import OWNER
from kcportal.web.stale import STAMP
from tests.leaks.fetching import undone
from tests.leaks.routes import site_routes, stated_rules
from tests.leaks.things import Thing, things_in
from tests.leaks.world import World
from tests.support.cast import PROTOCOL, person
from tests.support.forms import forms_in

RULES = dict(stated_rules())
ROUTES = [
    route
    for route in site_routes()
    if ":" in route.name and not route.name.startswith("api:") and RULES[route.name].write not in ("nobody", "anyone")
]
TYPED = "Typed with care"

# These add something, or take a step that the action refuses or ignores once it has been taken.
OVERWRITE_NOTHING = """
    accounts:people accounts:revoke_token accounts:withdraw_invitation portal:deactivate portal:reactivate
    accounts:reset_second_factor accounts:tokens accounts:change_email
    comparisons:protocol-edit comparisons:reinstate-laboratory comparisons:work-here
    comparisons:remove-member comparisons:send-invitation comparisons:withdraw-invitation comparisons:close-ballot
    circulation:start circulation:missing-dispatch circulation:receive
    circulation:dispatch circulation:receipt circulation:departure circulation:unannounced circulation:excuse
    circulation:swap circulation:restore circulation:send-samples comparisons:mail
    submissions:reuse submissions:long-table submissions:scan
    evaluation:start-checks evaluation:send-notice evaluation:evaluate evaluation:resume evaluation:finish
    evaluation:job evaluation:retry evaluation:include evaluation:undo-drop
    reports:texts reports:generate reports:approve reports:final reports:publish reports:unpublish
    portal:board portal:load portal:export
"""
# These carry a hash of their own, of a whole table or of what is signed, and have their own tests.
CHECK_THEMSELVES = """
    comparisons:protocol-step submissions:facility submissions:table submissions:discard submissions:upload
    submissions:upload-many evaluation:confirm
"""
EXCUSED = {*OVERWRITE_NOTHING.split(), *CHECK_THEMSELVES.split()}


# The API's writes that neither add something nor need a version say what they replace. See docs/api.md.
API_OVERWRITES_NOTHING = """
    api:form-b1 api:form-b2 api:checks-start api:checks-confirm api:checks-review api:question-list api:question-reply
    api:notice-answer api:evaluation-list api:report-list api:report-comment api:report-issue api:report-approve
    api:report-make-final api:comment-answer api:nothing api:reference api:schema api:comparisons api:checks-finish
    api:accept-invitation api:invitation-list api:invitation-send-again api:invitation-withdraw api:member-remove
    api:set-list api:set-remove api:visit-insert-after api:visit-remove api:visit-send-samples
"""


def test_every_write_of_the_api_says_what_it_replaces():
    for route in site_routes():
        if route.name.startswith("api:") and route.writes and route.name not in API_OVERWRITES_NOTHING.split():
            anything = Thing((uuid4(),) * route.pattern.count("<uuid:"))
            assert overwrites(resolve(route.url("any", anything)).func.cls), route.name


def test_the_lists_name_only_routes_that_write():
    assert {route.name for route in ROUTES} >= EXCUSED


@pytest.mark.slow
def test_no_form_overwrites_newer_work_or_loses_what_was_typed(db, no_typesetting, monkeypatch):
    monkeypatch.setattr("tests.leaks.world.PROTOCOL", replace(PROTOCOL, corrections=("temperature",)))
    world, clients, addresses, tabs, faults = World(), {}, {}, {}, []
    for stage in world.stages():
        if stage in ("sealed", "abandoned"):
            continue
        things = things_in(world)
        for route in ROUTES:
            if route.name not in tabs:
                urls = [route.url(world.cast.comparison.slug, each) for each in things[RULES[route.name].kind][:3]]
                if urls:
                    addresses[route.name] = urls[0]
                if tab := _open(urls, clients):
                    tabs[route.name] = tab
                    faults += [f"{route.name} {fault}" for fault in _send_stale(route.name, *tab)]
        # Every tab stays open while the comparison moves on.
        for name, (client, url, form) in tabs.items():
            if form.texts and "/c/" in url and not _keeps_text(client, url, form):
                faults.append(f"{name} loses what was typed at the stage {stage}")

    for name, url in addresses.items():
        if name not in tabs and name not in EXCUSED and not _names_what_it_replaces(url):
            faults.append(f"{name} shows no form: say what its button `replaces`")
    assert not faults, "See “A stale page” in docs/pages.md.\n" + "\n".join(faults)


def _open(urls, clients):
    """The first client, address and form that these addresses give to anyone."""
    for name in ("coordinator", "pilot", "rival", "participant", "reviewer", "administrator"):
        if name not in clients:
            clients[name] = Client()
            clients[name].force_login(person(name))
        for url in urls:
            page = clients[name].get(url)
            if page.status_code == 405:
                return None
            if page.status_code == 200 and "html" in page["Content-Type"]:
                for form in forms_in(page):
                    if form.action in (None, url):
                        return clients[name], url, form
    return None


def _send_stale(name, client, url, form):
    """Send the form as if every value that it began with had changed since."""
    if OWNER not in form:
        yield "does not say whose form it is"
    if name in EXCUSED:
        return
    if STAMP not in form:
        only_adds = getattr(client.get(url).context.get("form"), "only_adds", False)
        if not (only_adds or _names_what_it_replaces(url)):
            yield "has no stamp: make its form with `bind`, and if it has no field, say what it `replaces`"
        return
    typed = dict.fromkeys(form.texts, TYPED)
    names = [*form, *json.loads(form[STAMP])]
    with undone():
        page = client.post(url, form | typed | {STAMP: json.dumps(dict.fromkeys(names, "older"))})
    if typed and "Both versions" not in page.text:
        yield "does not show both versions"
    if typed and not any(each.get(form.texts[0]) == TYPED for each in forms_in(page)):
        yield "does not keep what was typed"


def _keeps_text(client, url, form):
    """It is on the page that answers, or the form was accepted."""
    client.cookies.pop("messages", None)
    with undone():
        page = client.post(url, form | dict.fromkeys(form.texts, TYPED))
    if page.status_code == 302:
        return not any(message.level >= WARNING for message in get_messages(page.wsgi_request))
    return TYPED in page.text


def _names_what_it_replaces(url):
    return "replaces=" in inspect.getsource(inspect.unwrap(resolve(url).func))
