"""An evaluation's job shows how far a slow method has come."""

import pytest
from msgspec.structs import replace

from kcportal.comparisons.protocol import Method
from kcportal.evaluation import tasks
from kcportal.evaluation.actions.stages import start_checks
from kcportal.jobs.actions import run_here
from kcportal.jobs.models import Job
from tests.support.cast import PROTOCOL, make_cast
from tests.support.results import RING, ring_values, sign


def test_the_bar_moves_with_each_measurand(db, monkeypatch):
    cast = make_cast(replace(PROTOCOL, method=Method(method="hierarchical-gauss"))).start()
    for step in RING:
        sign(cast, step, ring_values(step))
    start_checks(cast.coordinator)
    shown = []
    monkeypatch.setattr(tasks, "REPORT_EVERY", 0)
    monkeypatch.setattr(Job, "report", lambda job, progress, message: shown.append(progress))
    run_here(tasks.start_evaluation(cast.coordinator).job)

    measurands = len(cast.comparison.evaluations.get().outcome.measurands)
    assert measurands > 1
    assert shown == pytest.approx([0.2 + 0.7 * done / measurands for done in range(measurands + 1)])
