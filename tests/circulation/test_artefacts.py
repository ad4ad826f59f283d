import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from kcportal.circulation import reading
from kcportal.circulation.actions import artefacts, measurands, routes
from kcportal.circulation.actions.replacements import replace_artefact
from kcportal.circulation.models import Receipt
from tests.support.circulation import START, carry, day, receive, send, start_star, take_mail
from tests.support.results import sign


def artefact(cast, serial="1 A"):
    return cast.comparison.artefacts.get(serial=serial)


def steps(of):
    return [visit.step for visit in of.visits.all()]


def test_a_replacement_is_a_new_artefact_with_its_own_history(cast):
    old, sound = artefact(cast), artefact(cast, "1 B")
    send(cast, 1, day(10))
    receive(cast, 2, day(12), damaged=True, damaged_details="Cracked.", affected=[old])
    for _ in range(2):
        new = replace_artefact(cast.pilot, artefact=old, serial="A-2", reason="Cracked in transit.")
    assert (steps(old), steps(new), new.label) == ([1], [2, 3, 4], "A-2")
    assert not Receipt.objects.get().needs_decision
    send(cast, 2, day(20))

    histories = reading.conditions(cast.comparison)
    told = {each: [(seen.event, seen.is_harm) for seen in history] for each, history in histories.items()}
    assert told[old] == [("Sent on", False), ("Received", True), ("Replaced by A-2", False)]
    assert told[new] == [("Replaces 1 A", False), ("Sent on", False)]
    assert told[sound] == [("Sent on", False), ("Received", False), ("Sent on", False)]
    with pytest.raises(ValidationError, match="replaced by A-2 already"):
        replace_artefact(cast.pilot, artefact=old, serial="A-3", reason="Again.")


def test_signed_results_keep_the_artefact_that_was_measured(cast):
    sign(cast, 1)
    change = {"artefact": artefact(cast), "serial": "7", "reason": "Dropped."}
    for wrong, message in [({"visit": cast.visit(1)}, "neither over nor signed"), ({"reason": " "}, "Say why")]:
        with pytest.raises(ValidationError, match=message):
            replace_artefact(cast.pilot, **change | wrong)
    new = replace_artefact(cast.pilot, visit=cast.visit(3), **change)
    assert (steps(change["artefact"]), steps(new), new.label) == ([1, 2], [3, 4], "A (7)")
    carry(cast, 4)
    send(cast, 4, day(50))
    with pytest.raises(ValidationError, match="no visit left"):
        replace_artefact(cast.pilot, artefact=new, serial="8", reason="Dropped.")


def test_nothing_is_replaced_while_planning(planning):
    routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    with pytest.raises(ValidationError, match="just change the serial number"):
        replace_artefact(planning.pilot, artefact=artefact(planning), serial="2", reason="Lost.")


def test_two_artefacts_can_exchange_serial_numbers_but_not_share_one(planning):
    cast = start_star(planning)
    one, two = artefact(cast), artefact(cast, "2 A")
    with pytest.raises(ValidationError, match="cannot both have the number 2 A"):
        artefacts.edit_serials(cast.pilot, serials={one: "2 A"})
    artefacts.edit_serials(cast.pilot, serials={one: "2 A", two: "1 A"})
    assert artefact(cast) == two


def test_coefficients_keep_their_digits_and_refuse_what_is_no_number(planning):
    cast = start_star(planning)
    pilot, a = cast.pilot, artefact(cast)
    for coefficients, message in [
        ({"p9": ("1", "")}, "A has no point p9"),
        ({"p1": ("much", "")}, "500 nm: "),
        ({"p1": ("", "0.1")}, "give a value"),
        ({"p1": ("1 %", "")}, "no per cent sign"),
        ({"p1": ("1", "-0.1")}, "above zero"),
    ]:
        with pytest.raises(ValidationError, match=message):
            artefacts.set_temperature_coefficients(pilot, artefact=a, coefficients=coefficients)
    typed = {"p1": ("-0,000120", "0,00002"), "p2": ("", "")}
    artefacts.set_temperature_coefficients(pilot, artefact=a, coefficients=typed, whole_type=True)
    assert artefact(cast, "2 A").temperature_coefficients == {"p1": {"value": "-0.000120", "u": "0.00002"}}
    assert artefact(cast, "1 B").temperature_coefficients == {}


def test_withdrawing_measurands(cast):
    coordinator, everything = cast.coordinator, list(measurands.measurand_names(cast.comparison.protocol))
    with pytest.raises(PermissionDenied):
        measurands.withdraw_measurands(cast.pilot, measurands=everything[:1], reason="Drift.")
    for chosen, reason, message in [
        ([], "Drift.", "Choose among"),
        (everything, "Drift.", "must remain"),
        (everything[:1], "", "Say why"),
    ]:
        with pytest.raises(ValidationError, match=message):
            measurands.withdraw_measurands(coordinator, measurands=chosen, reason=reason)
    take_mail()
    for _ in range(2):
        measurands.withdraw_measurands(coordinator, measurands=[("b", "p2")], reason="Drift.")
    letters = take_mail()
    assert [person for person, *_ in letters] == ["colleague", "participant", "pilot", "rival"]
    assert "B at 600 nm" in letters[0][2]
