"""The pages on which the coordinator drops and excludes."""

from datetime import date

import pytest
from msgspec.structs import replace

from kcportal.circulation.models import Calibration
from kcportal.comparisons.protocol import Method
from kcportal.evaluation.actions.decisions import drop
from tests.evaluation.scenes import star, words
from tests.support.cast import PROTOCOL, make_cast
from tests.support.results import MEASURANDS, sign


@pytest.fixture
def outlying(db):
    """With u = 0.1 each: 10.0, 10.1 and, from BETA at the first measurand only, 12.0 for 10.05."""
    cast = make_cast(replace(PROTOCOL, method=Method(outliers=3))).start()
    for step, value in {1: "10.0", 2: "10.1", 3: "10.05"}.items():
        values = dict.fromkeys(MEASURANDS, (value, "0.1"))
        sign(cast, step, values | {("a", "p1"): ("12.0", "0.1")} if step == 3 else values)
    return cast


def test_the_rule_proposes_and_the_coordinator_excludes_after_a_preview(outlying, visit):
    coordinator, address = outlying.coordinator, f"checks/exclusions/laboratories/{outlying.lab('BETA').pk}/"
    # The mean is 10.7, and U(d) = 2 · 0.1 · √(2/3) = 0.163. All three are beyond 3, but the rule proposes only one.
    assert [each.laboratory.acronym for each in visit(coordinator, "checks/anomalies/").context["page"]] == [
        "BETA",
        "PILOT",
        "ALPHA",
    ]
    (proposed,) = visit(coordinator, "checks/exclusions/").context["proposed"]
    assert (proposed.measurand, proposed.d, proposed.U, proposed.En) == ("A, 500 nm", "1.30", "0.16", "7.96")

    sent = {"measurands": proposed.choice, "reason": "Stray light."}
    preview = visit(coordinator, address, sent)
    assert "A, 500 nm 10.70 0.12 254.00 5.99 10.05 0.14 0.50 3.84" in words(preview)
    assert "PILOT −4.29 −0.35" in words(preview)
    assert "Stray light." in preview.text
    sent["previewed"] = preview.context["token"]
    everything = visit(coordinator, address, sent | {"measurands": [f"{kind}/{point}" for kind, point in MEASURANDS]})
    assert "changed after the preview" in words(everything)
    assert "PILOT −4.29 −0.35" in words(everything), "another laboratory is listed where its agreement changes"
    assert "B, 500 nm PILOT" not in words(everything)
    assert "Fill in this field" in words(visit(coordinator, address, sent | {"reason": ""}))
    assert "Choose at least one" in words(visit(coordinator, address, {"reason": "None."}))
    assert visit(outlying.pilot, address, sent).status_code == 403
    assert visit(outlying.rival, address, sent).status_code == 404
    assert not outlying.comparison.exclusions.exists()

    page = words(visit(coordinator, address, sent, follow=True))
    assert "BETA A, 500 nm Stray light." in page
    assert "no further exclusion" in page
    last_but_one = f"checks/exclusions/laboratories/{outlying.lab('ALPHA').pk}/?measurands=a/p1"
    assert "could then not be evaluated" in words(visit(coordinator, last_but_one))
    visit(coordinator, f"checks/exclusions/{outlying.comparison.exclusions.get().pk}/include/", {})
    assert not outlying.comparison.exclusions.exists()


def test_an_unstable_visit_is_shown_dropped_and_taken_back(db, visit):
    cast = star("absolute")
    coordinator, jumped = cast.coordinator, cast.visit(5, "2")
    artefact = jumped.artefacts.get(artefact_type="a")
    Calibration.objects.create(
        comparison=cast.comparison,
        artefact=artefact,
        point="p1",
        measured_on=date(2024, 3, 1),
        value="0.9104",
        u="3e-4",
    )
    graphs = f"checks/stability/artefacts/{artefact.pk}/"
    changes = visit(coordinator, "checks/stability/").context["changes"]
    assert [each.artefact for each in changes if each.unstable] == [artefact]
    assert visit(cast.rival, graphs).status_code == 404
    assert "2024-03-01 0.9104" in words(visit(cast.pilot, graphs))

    assert "Choose the artefact or the visit" in words(
        visit(coordinator, "checks/stability/drop/", {"reason": "Dust."})
    )
    page = visit(coordinator, "checks/stability/drop/", {"visit": jumped.pk, "reason": "Dust."}, follow=True)
    assert "Set 2, step 5 at PILOT Dust." in words(page)
    assert "two visits is within three standard uncertainties" in words(visit(coordinator, graphs))
    visit(coordinator, f"checks/stability/drops/{cast.comparison.drops.get().pk}/undo/", {})
    drop(coordinator, artefact=artefact, reason="Cracked.")
    page = words(visit(coordinator, graphs))
    assert "dropped from the evaluation: Cracked." in page
    assert "2 changes" in page
    assert "sets no outlier rule" in words(visit(coordinator, "checks/exclusions/"))


def test_the_pages_say_what_keeps_the_results_from_being_evaluated(db, visit):
    cast = make_cast(replace(PROTOCOL, method=Method(difference="absolute"))).start()
    assert "No relative data" in words(visit(cast.coordinator, "checks/stability/"))
    sign(cast, 2)
    exclusion = f"exclusions/laboratories/{cast.lab('ALPHA').pk}/?measurands=a/p1"
    for tail in ("anomalies/", "exclusions/", exclusion):
        assert "have its results signed, or undo their drop" in words(visit(cast.coordinator, f"checks/{tail}"))
    drop(cast.coordinator, visit=cast.visit(2), reason="Dust.")
    assert "all results are dropped" in words(visit(cast.coordinator, "checks/anomalies/"))


def test_what_the_method_leaves_out_is_listed_with_the_exclusions(db, visit):
    cast = make_cast(replace(PROTOCOL, method=Method(method="lcs"))).start()
    for step, value in {1: "10.0", 2: "10.1", 3: "12.0"}.items():
        sign(cast, step, dict.fromkeys(MEASURANDS, (value, "0.1")))
    page = visit(cast.coordinator, "checks/exclusions/")
    assert [each.laboratory.acronym for each in page.context["left_out"]] == ["BETA"] * len(MEASURANDS)
    assert "No result is excluded" not in words(page)
    assert "Preview the exclusion" not in words(visit(cast.coordinator, "checks/anomalies/"))
