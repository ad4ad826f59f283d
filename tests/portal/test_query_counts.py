"""No page makes more queries for a larger comparison. The addresses come from the URL configuration."""

import re

import pytest
from django.db import connection
from django.urls import URLResolver, get_resolver

from tests.portal.growth import Star
from tests.support.api import Api

# The stages, and the pages that are asked for in each.
SCENES = {
    None: r":(protocol-(step|propose|agreed)|remove-(laboratory|set)|paste-laboratories|plan|start|overview)$",
    "measure": r":(start-checks|board|overview|home|tasks)$",
    "check": r"^(?!published|api:schema|api:reference|api:report|reports:(?!issue))",
    "discuss": r"^reports:|report-|ballot|equivalence|comment|proposal|:(change|withdraw|overview)$",
    "agree": r":(final|executive.*|corrective.*)$",
    "publish": r"^published:",
}
# What the key in an address belongs to, by the word before it.
PARTS = {
    "protocol-versions": "protocol_versions",
    "withdrawn": "withdrawn_measurands",
    "files": "attachments",
    "budgets": "laboratories",
    "equivalence": "laboratories",
    "changes": "ballots",
    "evaluation": "evaluations",
    "jobs": "runs",
    "report": "versions",
    "reports": "versions",
    "executive": "executive_reports",
}
# Single-use links, buttons, redirections, forms about accounts, and the API's own description: none lists results.
UNLISTED = {
    *("accounts:first_start", "accounts:set_password", "accounts:join", "comparisons:join", "comparisons:decline"),
    *("accounts:revoke_token", "accounts:withdraw_invitation", "comparisons:work-here"),
    *("accounts:change_email", "portal:confirm_email", "portal:appoint"),
    *("comparisons:protocol-edit", "evaluation:job", "api:nothing", "api:schema", "api:reference"),
}
WORDS = {"step": "artefacts", "key": "introduction", "kind": "results", "number": 1}


def routes(patterns, above="/", namespace=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, above + str(each.pattern), each.namespace or namespace)
        elif namespace:  # the rest are the pages for signing in
            yield f"{namespace}:{each.name}", above + str(each.pattern)


def address(route, star):
    """None, if the comparison has no such thing yet."""
    words = WORDS | {"slug": star.comparison.slug, "person_id": star.user.pk}
    if "/checks/" in route:
        words["step"] = "results"
    if "/executive/" in route:
        words["kind"] = "pdf"
    if "/coordinators/<" in route:  # only for a comparison that has lost its own
        return None
    if before_key := re.search(r"([\w-]+)/<(uuid:)?pk>", route):
        words["pk"] = key_of(PARTS.get(before_key[1], before_key[1]), star)
    needed = re.findall(r"(\w+)>", route)
    return re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route).format(**words) if all(map(words.get, needed)) else None


def key_of(parts, star):
    """The busiest of its kind."""
    among = getattr(star.comparison, parts).values_list("pk", flat=True)
    if parts == "visits":
        return among.get(set__name="1", step=2)
    if parts == "laboratories":
        return among.get(acronym="LAB0")
    if parts in ("sets", "artefacts"):
        return among.filter(**{"name" if parts == "sets" else "serial__startswith": "1"}).earliest("created_at")
    return among.order_by("created_at").last()


def ask(client, url):
    """The status, and the number of queries. A token's use is noted by the clock, so its queries do not count."""
    queries = []
    with connection.execute_wrapper(lambda execute, *query: queries.append(query[0]) or execute(*query)):
        response = client.get(url)
        response.getvalue()
    return response.status_code, sum("accounts_token" not in sql for sql in queries)


def counts(size):
    star, found = Star(size), {}
    client = Api(star.user).client
    client.force_login(star.user)
    for scene, wanted in SCENES.items():
        if scene:
            getattr(star, scene)()
        for name, route in routes(get_resolver().url_patterns):
            if re.search(wanted, name) and (url := address(route, star)):
                found[name, scene] = ask(client, url)
    return found


@pytest.fixture
def no_receipts(monkeypatch):
    for module in ("documents", "circulation.views.conditions", "portal.views.downloads"):
        monkeypatch.setattr(f"kcportal.{module}.to_pdf_apart", lambda document: b"PDF")


@pytest.mark.usefixtures("db", "no_typesetting", "no_receipts")
@pytest.mark.slow
def test_no_page_makes_more_queries_for_more_data():
    small, large = counts(2), counts(3)

    served = {name for (name, _), (status, _) in large.items() if status in (200, 405)}
    assert {name for name, _ in routes(get_resolver().url_patterns)} - served <= UNLISTED
    assert {page: (small[page], large[page]) for page in small if large[page] > small[page]} == {}
