import pytest
from django.db import IntegrityError, connection, transaction

from kcportal.comparisons.actions.laboratories import disqualify_laboratory
from kcportal.comparisons.audit import history
from kcportal.comparisons.models import Event


@pytest.mark.parametrize("statement", ["UPDATE comparisons_event SET text = 'x'", "DELETE FROM comparisons_event"])
def test_the_database_refuses_to_change_the_history(cast, statement):
    before = list(Event.objects.values())
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)
    assert list(Event.objects.values()) == before


def test_the_history_tells_a_reason_only_to_those_who_may_see_the_results(cast):
    disqualify_laboratory(cast.coordinator, laboratory=cast.lab("BETA"), reason="0.9321 was copied")

    def texts(actor):
        return " ".join(event.text for event in history(actor))

    for actor in (cast.participant, cast.reviewer):
        assert "BETA no longer takes part" in texts(actor)
        assert "0.9321" not in texts(actor)
    for actor in (cast.rival, cast.pilot, cast.coordinator):
        assert "0.9321" in texts(actor)


@pytest.mark.django_db(transaction=True)
def test_an_event_names_who_acted(cast):
    assert history(cast.participant).get(kind="stage.measuring").who == "Coordinator"
