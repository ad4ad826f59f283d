import pytest
from msgspec.structs import replace

from kcportal.circulation.actions import measurands, replacements
from kcportal.comparisons.actions import laboratories
from kcportal.comparisons.protocol import Method
from kcportal.documents import to_html
from kcportal.evaluation.inputs import current_inputs
from kcportal.reports.drafting import current_draft
from tests.support.cast import PROTOCOL, make_cast
from tests.support.circulation import day, receive, send, start_star
from tests.support.results import sign

# By set: the value at each step. Set 1 has its artefact replaced from step 3, by one that reads 0.4 lower.
VALUES = {"1": [0.900, 0.901, 0.500, 0.501, 0.500], "2": [0.800, 0.803, 0.800], "3": [0.7, 0.777], "4": [0.6, 0.666]}


def test_the_evaluation_and_the_report_follow_all_that_goes_wrong(db, no_typesetting):
    protocol = replace(PROTOCOL, artefact_types=PROTOCOL.artefact_types[:1], method=Method(difference="absolute"))
    cast = start_star(make_cast(protocol), sets=4)
    for name, values in VALUES.items():
        for step, value in enumerate(values, 1):
            if step > 1:
                send(cast, step - 1, day(10 * step), name)
                receive(cast, step, day(10 * step + 2), name)
            if (name, step) == ("1", 3):
                old = cast.comparison.artefacts.get(set__name="1")
                replacements.replace_artefact(cast.pilot, artefact=old, serial="A-2", reason="It broke.")
            typed = dict.fromkeys([("a", "p1"), ("a", "p2")], (str(value), "0.001"))
            sign(cast, step, typed, set_name=name, by=cast.pilot)
    laboratories.withdraw_laboratory(cast.coordinator, laboratory=cast.lab("LAB03"), reason="No staff.")
    laboratories.disqualify_laboratory(cast.coordinator, laboratory=cast.lab("LAB04"), reason="Too late.")
    measurands.withdraw_measurands(cast.coordinator, measurands=[("a", "p2")], reason="No lamp.")

    outcome = current_inputs(cast.comparison).evaluate()
    assert outcome.labs == ("PILOT", "ALPHA", "BETA")
    [d] = outcome.d
    assert d - d[0] == pytest.approx([0, 0.001, 0.003])
    report = to_html(current_draft(cast.comparison).document)
    for words in (
        "replaced by A-2 from step 3",
        "LAB03 withdrew",
        "LAB04 was disqualified",
        "not evaluated: A, 600 nm",
    ):
        assert words in report
    assert "0.777" not in report
    assert "0.666" not in report
