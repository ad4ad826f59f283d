"""Taking a report through its versions in a line each."""

import pytest
from msgspec.structs import replace

from kcportal.comparisons.actions.ballots import vote
from kcportal.jobs.actions import run_here
from kcportal.reports import reading
from kcportal.reports.actions import approval, issuing, versions
from kcportal.reports.rendering import Report
from tests.support.cast import POINTS, PROTOCOL, make_cast
from tests.support.results import RING, ring_values, sign

ONE_MEASURAND = replace(PROTOCOL, artefact_types=(replace(PROTOCOL.artefact_types[0], points=POINTS[:1]),))


def finish(run):
    """Do a run's job, and give the version that it made."""
    return reading.versions().get(pk=run_here(run.job)["version"])


def generate(cast):
    return finish(versions.generate(cast.coordinator))


def issue(cast, **details):
    """Generate and issue the next draft, skipping any checks."""
    version = generate(cast)
    issuing.issue(cast.coordinator, version=version, **{"skip_reason": "Agreed at the meeting.", **details})
    return reading.versions().get(pk=version.pk)


def all_agree(cast, ballot):
    for voter in (cast.pilot, cast.participant, cast.rival):
        vote(voter, ballot=ballot, agrees=True)


def draft_b(cast, draft_a=None):
    all_agree(cast, (draft_a or issue(cast)).issue.ballot)
    return generate(cast)  # joins the job that the last vote started, or starts it if a comment has no answer


def final(cast):
    version = draft_b(cast)
    approval.approve(cast.reviewer, version=version)
    return finish(approval.make_final(cast.coordinator, version=version))


@pytest.fixture
def no_typesetting(monkeypatch):
    """For tests of the workflow, which look at no graph, PDF or Word file: those are most of a version's cost."""
    blank = '<svg xmlns="http://www.w3.org/2000/svg" width="90pt" height="30pt"/>'
    for graph in ("equivalence", "laboratory", "overview", "relative_data", "results", "stability", "panels", "to_svg"):
        monkeypatch.setattr(f"kcportal.figures.{graph}", lambda *data, **labels: blank)
    monkeypatch.setattr(Report, "pdf", lambda report: f"PDF of {report.name}".encode())
    monkeypatch.setattr(Report, "docx", lambda report: f"Word file of {report.name}".encode())


@pytest.fixture
def small_ring(db):
    """The cast's ring with one measurand, all signed, and still in the measuring stage."""
    cast = make_cast(ONE_MEASURAND).start()
    for step in RING:
        sign(cast, step, {("a", "p1"): ring_values(step)["a", "p1"]})
    return cast
