"""Jobs, and the pages of a frozen evaluation."""

from io import BytesIO

from msgspec import to_builtins
from msgspec.structs import replace
from openpyxl import load_workbook

from kcportal.comparisons.protocol import Link
from kcportal.evaluation.actions.decisions import exclude
from kcportal.evaluation.actions.stages import start_checks
from kcportal.evaluation.models import Run
from kcportal.jobs.models import Job
from tests.evaluation.scenes import evaluate, issue, words
from tests.support.cast import PROTOCOL
from tests.support.results import sign


def test_a_job_says_why_it_waits_and_why_it_failed_and_can_be_tried_again(cast, visit, run_jobs, settings):
    assert "No laboratory has signed" in words(visit(cast.coordinator, "evaluation/"))
    address = visit(cast.coordinator, "evaluation/evaluate/", {}).url
    assert "data-poll" in visit(cast.pilot, address).text
    assert visit(cast.participant, address).status_code == 404
    Job.objects.update(announced_at=None)
    with_redis, settings.REDIS_URL = settings.REDIS_URL, "redis://127.0.0.1"
    assert "the job queue cannot be reached" in words(visit(cast.coordinator, address))
    settings.REDIS_URL = with_redis
    run_jobs()
    assert "no laboratory has signed results yet" in words(visit(cast.coordinator, address))
    assert "Open the job" in words(visit(cast.coordinator, "evaluation/"))
    sign(cast, 1)
    assert visit(cast.pilot, f"{address}retry/", {}).status_code == 403
    visit(cast.coordinator, f"{address}retry/", {})
    run_jobs()
    done = visit(cast.coordinator, address, follow=True)
    assert done.redirect_chain == [(cast.comparison.evaluations.get().get_absolute_url(), 302)]
    assert "Measurands that could not be evaluated" in words(done)
    Job.objects.all().delete()
    assert visit(cast.coordinator, Run.objects.get().get_absolute_url()).url == cast.url()


def test_an_evaluation_is_shown_as_it_was_frozen(signed, visit):
    address = evaluate(signed).get_absolute_url()
    # The weighted mean of 0.92015(21), 0.92037(32) and 0.91979(43) is 0.920156, with U = 0.000325.
    expected = {
        "": "A, 500 nm 0.92016 0.00033 Passed",
        "references/": "A, 500 nm 0.92016 0.00016 0.00033",
        "measurands/1/": "BETA 0.91979 0.43 −0.37 0.80 −0.46",
        "laboratories/3/": "A, 500 nm −0.37 0.80 −0.46",
        "results/": "0.50137",
        "method/": "Metrologia",
        "side-by-side/": "Paule-Mandel",
    }
    tab = words(visit(signed.pilot, "evaluation/"))
    assert expected[""] in tab
    assert "have changed" not in tab
    exclude(signed.coordinator, laboratory=signed.lab("BETA"), measurands=[("a", "p1")], reason="Stray light.")
    assert "Inputs have changed since" in words(visit(signed.pilot, "evaluation/"))
    for tail, text in expected.items():
        page = words(visit(signed.pilot, address + tail))
        assert text in page
        assert "The inputs have changed since" in page
        assert visit(signed.participant, address + tail).status_code == 404
    for tail in ("measurands/0/", "measurands/5/", "laboratories/4/"):
        assert visit(signed.pilot, address + tail).status_code == 404
    assert "Degrees of equivalence" in load_workbook(BytesIO(visit(signed.pilot, f"{address}workbook/").getvalue()))
    assert visit(signed.participant, f"{address}workbook/").status_code == 404


def test_methods_side_by_side_change_nothing(cast, visit, monkeypatch):
    for step, result in {1: ("10.0", "0.1"), 2: ("10.0", "0.1"), 3: ("11.2", "0.5")}.items():
        sign(cast, step, {("a", "p1"): result})
    address = f"{evaluate(cast).get_absolute_url()}side-by-side/"
    page = words(visit(cast.coordinator, f"{address}?methods=mean&methods=model-average&unbiased=2"))
    # The weighted mean is 2044.8 / 204 = 10.02; the plain mean is 10.40, with U = 2 · √0.27 / 3 = 0.35.
    assert "A, 500 nm 10.02 0.14 10.40 0.35" in page
    assert "A, 500 nm PILOT −0.16 −1.10" in page
    assert "needs the number of laboratories" in words(visit(cast.coordinator, f"{address}?methods=model-average"))
    monkeypatch.setattr("kcportal.evaluation.display.frozen.MANY_RESULTS", 2)
    assert "Median, 10000 draws" in words(visit(cast.coordinator, f"{address}?methods=median"))
    assert cast.comparison.evaluations.count() == 1


def test_a_job_stops_when_its_starter_has_lost_the_right(signed, visit, run_jobs):
    address = visit(signed.coordinator, "evaluation/evaluate/", {}).url
    assert visit(signed.coordinator, "evaluation/evaluate/", {}).url == address
    signed.comparison.members.filter(is_coordinator=True).update(is_coordinator=False, is_reviewer=True)
    run_jobs()
    assert "may no longer do it" in words(visit(signed.pilot, address))


def test_a_linked_comparison_on_every_page_that_evaluates(planning, visit):
    pilot = planning.lab("PILOT")
    link = Link(
        artefact_type="a", point="p1", laboratory=pilot.pk, d="0.3", u_random="0.1", weight="0", u_reference="0.1"
    )
    planning.comparison.protocol_versions.update(
        data=to_builtins(replace(PROTOCOL, linked_to="DEMO.K0", links=(link,)))
    )
    cast = planning.start()
    for step, value in {1: "10.0", 2: "10.1", 3: "10.9"}.items():
        sign(cast, step, {("a", "p1"): (value, "0.1")})
    start_checks(cast.coordinator)
    # The pilot stood at +0.3 in the earlier comparison, so that comparison's reference value is 9.7 here.
    assert "BETA A, 500 nm 1.20" in words(visit(cast.coordinator, "checks/anomalies/"))
    preview = visit(cast.coordinator, f"checks/exclusions/laboratories/{pilot.pk}/?measurands=a/p1")
    assert "could then not be evaluated" in words(preview)
    address = issue(cast).get_absolute_url()
    assert "A, 500 nm 9.70" in words(visit(cast.pilot, address))
    assert "10.33" in words(visit(cast.pilot, f"{address}side-by-side/?methods=weighted-mean"))
    own = visit(cast.pilot, f"equivalence/{pilot.pk}/", {"relative": "no", "overall": "0.2"}, follow=True)
    assert "keeps the one it has in the earlier comparison" in words(own)
