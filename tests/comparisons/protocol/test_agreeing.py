from datetime import date
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from msgspec.structs import replace

from analysis.options import OPTIONS
from kcportal.circulation.actions.routes import plan_routes
from kcportal.comparisons.actions.amendments import discard_amendment
from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import abandon_comparison, move_to
from kcportal.comparisons.actions.protocol import propose_protocol, record_protocol_agreed_elsewhere
from kcportal.comparisons.amendments import differences
from kcportal.comparisons.protocol import Correlation, Link, Protocol
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.comparisons.stages import Stage
from kcportal.jobs.models import Mail
from tests.support.cast import make_cast


def post(editor, page, **data):
    return editor.client.post(editor.cast.url(f"protocol/{page}/"), data)


def changes(editor, number):
    return editor.client.get(editor.cast.url(f"protocol/versions/{number}/")).context["changes"]


def all_agree(cast):
    for actor in (cast.pilot, cast.participant, cast.rival):
        vote(actor, ballot=cast.comparison.ballots.get(state="open"), agrees=True)


@pytest.fixture
def agreed(editor):
    assert post(editor, "agreed", comment="At the meeting.").status_code == 302
    return editor


def test_a_ballot_freezes_the_protocol_and_an_edit_before_its_end_closes_it(editor):
    cast = editor.cast
    assert "today or a later day" in post(editor, "propose", due_on="2001-01-01").text
    first = post(editor, "propose").url
    assert post(editor, "propose").url == first
    assert "voting on this text" in editor.client.get(cast.url("protocol/edit/seal/")).text
    editor.save("quantity", unit="1")
    assert cast.comparison.ballots.get().state == "closed"
    post(editor, "propose")
    all_agree(cast)
    assert "Version 1, agreed on" in editor.client.get(cast.url("protocol/")).text
    assert "nothing in it has changed" in post(editor, "propose").text


def test_an_incomplete_protocol_is_not_proposed(editor):
    editor.save("method", method="model-average", unbiased=4)
    assert "no more laboratories as unbiased" in post(editor, "propose").context["form"].non_field_errors()[0]
    assert not editor.cast.comparison.ballots.exists()


def test_recording_an_agreement_asks_nobody_to_vote(agreed):
    assert [each.by_email for each in agreed.cast.comparison.votes.all()] == [True] * 3
    assert Mail.objects.filter(subject__contains="your agreement was recorded").exists()
    assert not Mail.objects.filter(subject__contains="please vote").exists()


def test_an_amendment_shows_what_changes_and_waits_for_everyone(agreed):
    editor, cast = agreed, agreed.cast
    assert editor.save("allowances", results_weeks=8, finish="").url == cast.url("protocol/versions/2/")
    add_laboratory(cast.coordinator, acronym="GAMMA", country="Nowhere")
    expected = [
        ("New laboratory", "", "GAMMA (Nowhere, participant)"),
        ("Results are due", "6 weeks after the visit", "8 weeks after the visit"),
    ]
    assert changes(editor, 2) == expected
    assert "reason" in post(editor, "propose").context["form"].errors
    with pytest.raises(ValidationError, match="Say why"):
        propose_protocol(cast.coordinator)
    post(editor, "propose", reason="Customs are slow.")
    assert cast.comparison.protocol.allowances.results_weeks == 6
    all_agree(cast)
    assert cast.comparison.protocol.allowances.results_weeks == 8
    assert cast.lab("GAMMA").takes_part
    add_laboratory(cast.coordinator, acronym="DELTA")
    post(editor, "agreed", reason="A latecomer.", comment="By e-mail.")
    editor.client.force_login(cast.reviewer.user)
    assert changes(editor, 2) == expected
    assert changes(editor, 3) == [("New laboratory", "", "DELTA (participant)")]
    old = editor.client.get(cast.url("protocol/versions/1/")).text
    assert "superseded" in old
    assert "6 weeks after" in old
    assert editor.client.get(cast.url("protocol/versions/4/")).status_code == 404


def test_an_amendment_that_changes_nothing_is_not_proposed(agreed):
    agreed.save("quantity", unit="1")
    agreed.save("quantity", unit="")
    assert "changes nothing" in post(agreed, "propose", reason="None.").text


def test_discarding_leaves_the_agreed_protocol_and_laboratories(agreed):
    editor, cast = agreed, agreed.cast
    before = editor.protocol
    add_laboratory(cast.coordinator, acronym="GAMMA", kind="link")
    editor.save(
        "link", linked_to="DEMO.K1", table="artefact,point,lab,d,u_random,weight,u_reference\nA,500 nm,GAMMA,1,1,0.5,1"
    )
    ballot = propose_protocol(cast.coordinator, reason="A link.")
    assert post(editor, "discard").status_code == 302
    ballot.refresh_from_db()
    assert (editor.protocol, ballot.state, ballot.subject_path) == (before, "closed", "")
    assert [lab.acronym for lab in cast.comparison.laboratories.all()] == ["PILOT", "ALPHA", "BETA"]
    with pytest.raises(ValidationError, match="no amendment"):
        discard_amendment(cast.coordinator)


def test_no_setting_changes_unseen():
    link = Link(artefact_type="a", point="380", laboratory=uuid4(), d="1", u_random="1", weight="1", u_reference="1")
    pair = Correlation(laboratory=uuid4(), other=uuid4(), correlation="0.5")
    acronyms = {pair.laboratory: "A", pair.other: "B"}
    base = replace(TEMPLATES["spectral-transmittance"].protocol, links=(link,), correlations=(pair,))

    def variants(value):
        if hasattr(value, "__struct_fields__"):
            for name in set(value.__struct_fields__) - {"key", "method" if hasattr(value, "en_k") else ""}:
                old = getattr(value, name)
                answers = OPTIONS[name].answers if hasattr(value, "en_k") else ()
                others = [each for each in answers if each != old] or variants(old)
                yield from (replace(value, **{name: each}) for each in others)
        elif isinstance(value, tuple):
            yield value[1:]
            yield from ((each, *value[1:]) for each in variants(value[0]) if value[0] != "temperature")
        elif isinstance(value, bool):
            yield not value
        else:
            yield "absolute" if isinstance(value, str) else 7

    changed = list(variants(base))
    assert len(changed) > 50
    assert [each for each in changed if not differences(base, each, acronyms)] == []
    unlinked = Protocol()
    assert differences(unlinked, replace(unlinked, method=replace(unlinked.method, method="reml")), {})


def test_renaming_keeps_the_address(editor):
    make_cast(identifier="DEMO.T-K2")
    refused = post(editor, "rename", identifier="demo.t-k2")
    assert "exists already" in refused.text
    assert refused.context["comparison"].identifier == "DEMO.T-K1"
    for _ in range(2):
        post(editor, "rename", identifier="BIPM.RI(II)-K1.Ge-68", title="Germanium")
    comparison = editor.cast.comparison
    assert (comparison.identifier, comparison.title, comparison.slug) == (
        "BIPM.RI(II)-K1.Ge-68",
        "Germanium",
        "demo-t-k1",
    )
    assert comparison.events.filter(kind="comparison.renamed").count() == 1


def test_abandoning_needs_a_reason_and_ends_everything(editor):
    cast = editor.cast
    post(editor, "propose")
    with pytest.raises(ValidationError, match="Say why"):
        abandon_comparison(cast.coordinator, reason=" ")
    post(editor, "abandon", reason="The filters broke.")
    assert (cast.comparison.stage, cast.comparison.ballots.get().state) == ("abandoned", "closed")
    assert cast.comparison.events.filter(text__contains="The filters broke.").exists()
    assert editor.client.get(cast.url("protocol/edit/quantity/")).status_code == 403
    with pytest.raises(ValidationError, match="cannot go from Abandoned"):
        move_to(cast.coordinator, Stage.MEASURING)


def test_the_page_takes_no_more_queries_for_more_versions(agreed, django_assert_num_queries):
    address = agreed.cast.url("protocol/")
    with CaptureQueriesContext(connection) as few:
        agreed.client.get(address)
    count = len(few)
    for acronym in ("GAMMA", "DELTA"):
        add_laboratory(agreed.cast.coordinator, acronym=acronym)
        record_protocol_agreed_elsewhere(agreed.cast.coordinator, comment="By e-mail.")
    with django_assert_num_queries(count):
        agreed.client.get(address)


@pytest.mark.parametrize("remedy", [{"difference": "absolute"}, {"identical_sets": "on"}])
def test_several_sets_are_not_agreed_to_be_compared_directly_unawares(editor, remedy):
    coordinator = editor.cast.coordinator
    plan_routes(coordinator, pattern="star", start_on=date(2026, 1, 5))
    editor.save("method", identical_sets="")
    assert "Several sets travel" in editor.client.get(editor.cast.url("protocol/")).text
    assert "Several sets travel" in editor.client.post(editor.cast.url("protocol/propose/")).text
    assert not coordinator.comparison.ballots.exists()
    editor.save("method", **remedy)
    assert editor.client.post(editor.cast.url("protocol/propose/")).status_code == 302
