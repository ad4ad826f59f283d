"""A set's artefacts often carry one serial number, so whatever names one of them gives its type too."""

from kcportal.circulation.actions.artefacts import edit_serials
from kcportal.evaluation.actions.decisions import drop
from kcportal.evaluation.inputs import current_inputs
from kcportal.reports.material import circulation

from .story import eventful


def test_a_drop_names_the_type_on_the_page_and_in_the_history_and_the_evaluation(signed, client):
    comparison = signed.comparison
    edit_serials(signed.pilot, serials=dict.fromkeys(comparison.artefacts.all(), "03"))
    drop(signed.coordinator, artefact=comparison.artefacts.get(artefact_type="b"), reason="It drifted.")
    assert [each.what for each in current_inputs(comparison).snapshot.drops] == ["Artefact B (03)"]
    client.force_login(signed.coordinator.user)
    assert "Dropped from the evaluation: Artefact B (03). It drifted." in client.get(signed.url("history/")).text
    assert "Artefact B (03)" in client.get(signed.url("checks/stability/")).text


def test_the_report_names_the_type_of_what_was_dropped_replaced_or_damaged(db):
    comparison = eventful().comparison
    comparison.artefacts.filter(replaces=None).update(serial="03")
    assert [what for what, _ in circulation.drops(comparison)] == ["Artefact B (03); Set 1, step 1 at PILOT"]
    assert any(each.startswith("Artefact B (03) was replaced by B-new") for each in circulation.events(comparison))
    assert {each.serials for each in circulation.inspection_notes(comparison)} == {("A (03)", "B (03)")}
