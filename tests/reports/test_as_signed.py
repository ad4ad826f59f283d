"""What the report prints of what people signed and approved, beside what is evaluated."""

import re

import pytest
from msgspec.structs import replace

from kcportal.comparisons.protocol import Method, Reporting
from kcportal.documents import Facts, Items, to_html
from kcportal.documents.numbering import outline
from kcportal.record.words import Words
from kcportal.reports.actions import approval
from kcportal.reports.drafting import current_draft, renamed
from kcportal.reports.fingerprints import fingerprints_of
from kcportal.reports.models import ReportSeries, VersionName
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.building import content_of, entry
from tests.findings.reading import blocks, tables, words
from tests.support.cast import PROTOCOL, make_cast
from tests.support.reports import ONE_MEASURAND, draft_b, final
from tests.support.results import RING, begin, ring_values, sign

pytestmark = pytest.mark.usefixtures("no_typesetting")
P1 = "a", "p1"


def part(report, key):
    return next(section for _, section in outline(report.document.sections) if section.key == key)


def test_u_and_k_stand_as_they_were_signed_and_put_no_draft_out_of_date(db):
    cast = make_cast(ONE_MEASURAND).start()
    sign(cast, 1, {P1: ("0.9201", "0.0020")})
    sign(cast, 2, {P1: entry("0.9203", "0.0051", k="2.03")}, reporting=Reporting(expanded=True))
    draft = current_draft(cast.comparison)

    ((pilot, alpha),) = tables(part(draft, "results"))
    assert list(pilot.values()) == ["PILOT", "0.9201", "2.0", "", ""]
    assert list(alpha.values()) == ["ALPHA", "0.9203", "2.5", "5.1", "2.03"]
    assert list(alpha)[-2:] == ["As reported U (10⁻³)", "As reported k"]
    as_first_released = replace(draft.material, stated_uncertainties=(), has_type_b=True)
    assert fingerprints_of(as_first_released, draft.inputs) == draft.fingerprints


@pytest.mark.parametrize("k", ["2", "2.2"])
def test_many_measurands_have_a_table_of_u_and_one_of_k_if_it_varies(db, k):
    cast = make_cast(replace(PROTOCOL, reporting=Reporting(expanded=True, relative=True))).start()
    for step, own_k in ((1, "2"), (2, k)):
        sign(cast, step, {where: entry("0.5", f"0.{step}0", k=own_k) for where in ring_values(step)})
    results = part(current_draft(cast.comparison), "results")

    _, expanded, *factors = tables(results)
    assert {(row["PILOT"], row["ALPHA"]) for row in expanded} == {("0.10", "0.20")}
    if k == "2":
        assert "Expanded uncertainties U (%), as reported, with k = 2." in words(results)
        assert not factors
    else:
        assert {(row["PILOT"], row["ALPHA"]) for row in factors[0]} == {("2", "2.2")}


def test_a_corrected_value_is_marked_and_ends_where_its_u_does(db):
    cast = make_cast(replace(ONE_MEASURAND, corrections=("temperature",))).start()
    sign(cast, 1, {P1: ("0.920", "0.020")})
    visit = begin(cast.visit(2))
    content = content_of(visit, {P1: entry("0.921", "0.025", temperature="24.37")})
    ((key, table),) = content.artefacts.items()
    corrections = {"temperature": {"p1": {"reference_temperature": "23", "coefficient": "0.00731"}}}
    content = replace(content, artefacts={key: replace(table, corrections=corrections)})
    sign_results(cast.participant, visit=visit, content=content)
    results = part(current_draft(cast.comparison), "results")

    reported, (corrected,) = tables(results)
    # 0.921 − 0.00731 × 1.37 = 0.9109853
    assert [(row["Value"], row["u"]) for row in reported] == [("0.920", "0.020"), ("0.911 ‡", "0.025")]
    assert (corrected["Corrected y0"], corrected["Corrected u"]) == ("0.911", "0.025")
    assert "‡ Corrected." in words(results)


@pytest.mark.parametrize("drift", [None, "linear"])
def test_the_report_has_the_protocols_words_and_no_type_b_that_nobody_gave(db, drift):
    own = Words(artefact="meter", artefacts="meters")
    cast = make_cast(replace(ONE_MEASURAND, words=own, method=Method(difference="relative", drift=drift))).start()
    for step in RING:
        sign(cast, step, {P1: entry(*ring_values(step)[P1], u_a="0.0001", date=f"2026-0{step}-01")})
    draft = current_draft(cast.comparison)

    text = re.sub("<[^>]*>", "", to_html(draft.document))
    assert "for the same meter" in text
    assert "artefact" not in text.lower()
    assert "Type B" not in text
    (facts,) = blocks(part(draft, "measurand"), Facts)
    assert dict(facts.pairs)["Measurand"] == draft.findings.measurands[0].label


def test_the_final_report_says_who_approved_it_and_when(small_ring):
    version = final(small_ring)
    (given,) = small_ring.comparison.approvals.all()
    sentence = f"Draft B-1 was approved by {small_ring.reviewer.user.name} on {given.created_at.day} "
    assert version.material.approvals[0].startswith(sentence)
    assert not given.version.material.approvals


def test_a_reviewer_without_a_name_is_not_published_by_address(small_ring):
    user = small_ring.reviewer.user
    user.name = ""
    user.save()
    version = draft_b(small_ring)
    approval.approve(small_ring.reviewer, version=version)

    (items,) = blocks(part(renamed(version, VersionName(ReportSeries.FINAL)), "approval"), Items)
    assert "was approved by a reviewer on" in items.items[0]
