from datetime import date

import pytest

from kcportal.circulation.actions.forms import record_departure, record_receipt
from kcportal.evaluation.actions.decisions import drop, exclude
from kcportal.evaluation.actions.notices import send_notice
from kcportal.evaluation.actions.questions import ask
from kcportal.evaluation.actions.stages import start_checks
from tests.support.results import RING, sign


@pytest.fixture
def checking(cast):
    """The ring in Pre-Draft A, with forms B.1 and B.2, a question, a notice to ALPHA, and an exclusion of BETA."""
    record_departure(cast.pilot, visit=cast.visit(1), departed_on=date(2026, 2, 1), signature="Pilot")
    record_receipt(cast.participant, visit=cast.visit(2), received_on=date(2026, 2, 3), signature="Alpha")
    record_departure(cast.participant, visit=cast.visit(2), departed_on=date(2026, 3, 1), signature="Alpha")
    for step in RING:
        sign(cast, step)
    coordinator = cast.coordinator
    start_checks(coordinator)
    ask(coordinator, laboratory=cast.lab("ALPHA"), text="Is stray light included?")
    send_notice(coordinator, laboratory=cast.lab("ALPHA"))
    exclude(coordinator, laboratory=cast.lab("BETA"), measurands=[("b", "p2")], reason="A known fault.")
    drop(coordinator, visit=cast.visit(4), artefact=cast.visit(4).artefacts.get(artefact_type="b"), reason="Dusty.")
    return cast
