"""Schemathesis against our own schema, on the live server. `FUZZ_EXAMPLES=100 pytest ...` runs it for longer."""

import os
import re
from datetime import date

import hypothesis
import pytest
import requests
import schemathesis
from hypothesis import strategies
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from kcportal.circulation.actions.routes import plan_routes
from kcportal.comparisons.actions.invitations import invite
from kcportal.evaluation.tasks import start_evaluation
from kcportal.reports.actions.comments import comment
from kcportal.reports.actions.issuing import issue
from kcportal.reports.actions.versions import generate
from tests.support.api import ROOT, Api, picture
from tests.support.cast import make_cast

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "3"))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
RELATIONS = {"reports": "versions", "jobs": "runs", "protocol-versions": "protocol_versions", "files": "attachments"}
# These would take apart the comparison that the others need, so each gets one of its own that is still being planned.
PLANNING = "POST .*/(protocol|laboratories|members|invitations|routes|sets|insert-after|remove)/"


def with_real_names(schema):
    """So that results get past the names of their artefacts and points."""
    for shape in ("Entry", "Component", "Correction"):
        fields = schema["components"]["schemas"][shape]["properties"]
        for name, real in {"artefact": ["A", "B"], "point": ["500 nm", "600 nm"]}.items():
            if name in fields:
                fields[name] = {"enum": real}
    return schema


def real_route(cast, path):
    """So that requests get past 404. Where it matters, the thing is ALPHA's."""
    route = {"slug": cast.comparison.slug} if "{slug}" in path else {}
    if "{id}" in path:
        name, visit = path.partition("{slug}/")[2].partition("/")[0], cast.visit(2)
        own = {"visits": visit, "laboratories": visit.laboratory, "revisions": visit.revisions.first()}
        route["id"] = str((own.get(name) or getattr(cast.comparison, RELATIONS.get(name, name)).first()).pk)
    return route | ({"kind": "pdf"} if "{kind}" in path else {})


def fuzz(operation, route, session, tokens):
    """Each case is sent with every token. Returns the statuses that it met."""
    statuses = set()
    modes = list(schemathesis.GenerationMode) if operation.body else [schemathesis.GenerationMode.POSITIVE]

    @hypothesis.seed(1)
    @hypothesis.settings(
        max_examples=EXAMPLES if operation.body else max(1, EXAMPLES // 10),
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(strategies.one_of(operation.as_strategy(mode, path_parameters=route) for mode in modes))
    def attempt(case):
        for token in tokens:
            response = case.call(session=session, headers={"Authorization": f"Bearer {token}"})
            case.validate_response(response, checks=CHECKS)
            statuses.add(response.status_code)

    attempt()
    return statuses


def being_planned(number):
    cast = make_cast(identifier=f"DEMO.T-S{number}")
    plan_routes(cast.coordinator, pattern="ring", start_on=date(2026, 1, 5))
    invite(cast.coordinator, email="newcomer@example.org", role="participant", laboratory=cast.lab("ALPHA"))
    return cast


def issue_draft_a(cast, run_jobs):
    generate(cast.coordinator)
    run_jobs()
    version = cast.comparison.versions.first()
    issue(cast.coordinator, version=version, skip_reason="Done by e-mail.")
    comment(cast.participant, version=version, section=version.outline[0]["key"], text="Good.")


@pytest.mark.slow
def test_no_request_causes_a_server_error_or_an_answer_outside_the_schema(live_server, checking, run_jobs):
    cast, participant = checking, Api(checking.participant)
    tokens = [participant.token, Api(cast.coordinator).token]
    participant.post(f"visits/{cast.visit(2).pk}/diagrams/", picture())
    invite(cast.coordinator, email="newcomer@example.org", role="reviewer")
    start_evaluation(cast.coordinator)
    run_jobs()
    with requests.Session() as session:
        session.trust_env = False
        schema = schemathesis.openapi.from_dict(with_real_names(session.get(f"{live_server.url}{ROOT}schema/").json()))
        schema.config.update(base_url=live_server.url)
        operations = [result.ok() for result in schema.get_all_operations()]
        planning = [each for each in operations if re.match(PLANNING, each.label)]
        operations = [each for each in operations if each not in planning]
        later = [
            each for each in operations if re.search("/(reports|comments|propose|vote|record-agreement)/", each.path)
        ]

        def run(chosen):
            return {each.label: fuzz(each, real_route(cast, each.path), session, tokens) for each in chosen}

        statuses = run(each for each in operations if each not in later)
        issue_draft_a(cast, run_jobs)
        statuses |= run(later)
        for number, each in enumerate(planning):
            statuses[each.label] = fuzz(each, real_route(being_planned(number), each.path), session, tokens)

    assert [label for label, met in statuses.items() if met <= {401, 404}] == []
