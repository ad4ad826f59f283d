"""What a pilot needs who comes back after months."""

from datetime import timedelta

from django.utils import timezone

from kcportal.circulation.actions import editing, replacements, schedule
from kcportal.circulation.status import short_date
from kcportal.portal.reminders import remind
from tests.support.circulation import carry, day, receive, send, start_star, take_mail
from tests.support.results import sign


def test_only_sets_that_are_measured_or_due_are_chosen_for_dispatch(planning, visitor):
    today = timezone.localdate()
    cast = start_star(planning, sets=4, start_on=today - timedelta(5))
    sign(cast, 1, set_name="1")
    cast.comparison.visits.filter(step=1, set__name="2").update(departure_due_on=today + timedelta(14))
    send(cast, 1, today, "4")
    receive(cast, 2, today, "4")
    page = visitor.get("dispatch")
    boxes = [box for _, box, _ in page.context["form"].rows()]
    assert [box.value() for box in boxes] == [True, True, False, False]
    assert ["data-row" in str(box) for box in boxes] == [True, True, True, False]
    assert page.text.index(boxes[2].name) < page.text.index("laboratory’s behalf") < page.text.index(boxes[3].name)


def test_a_silent_laboratorys_visit_says_whom_to_ask(cast, visitor, settings):
    settings.MAIL_SERVER_SET = True
    send(cast, 1, day(10))
    page = visitor.read("visit", cast.visit(2))
    assert "PILOT sent the set on 16 Jan 2025. ALPHA has not confirmed its arrival." in page
    assert "mailto:participant@example.org" in page
    assert "reminder" not in page
    assert 'aria-current="page">Schedule' in page
    remind(cast.operator, today=day(4000))
    assert "last wrote a reminder on" in visitor.read("visit", cast.visit(2))
    assert "mailto:" not in visitor.be(cast.rival).read("visit", cast.visit(2))


def test_a_day_that_has_passed_is_not_offered_as_the_new_date(cast, visitor):
    carry(cast, 2)
    for days, is_offered in [(0, True), (-1, False)]:
        asked = timezone.localdate() + timedelta(days)
        delay = schedule.report_delay(cast.participant, visit=cast.visit(2), reason="Repair.", expected_on=asked)
        page = visitor.read("agree-delay", delay)
        assert (f'value="{asked}"' in page, "That day has passed" not in page) == (is_offered, is_offered)


def test_a_late_dispatch_gives_each_laboratory_its_new_dates_in_one_mail(cast):
    take_mail()
    send(cast, 1, cast.visit(1).departure_due_on + timedelta(10), shift_later=True)
    _colleague, alpha, beta = take_mail()
    assert alpha[:2] == ("participant", "set 1 is on its way to you")
    assert "Send set 1 on by 15 July 2026." in alpha[2]
    assert "Set 1, step 3 at BETA: 15 Jul 2026 – 15 Oct 2026" in beta[2]


def test_a_damaged_artefact_is_marked_until_one_mail_tells_of_its_replacement(cast, visitor):
    send(cast, 1, day(10))
    artefact = cast.comparison.artefacts.get(artefact_type="a")
    receive(cast, 2, day(12), damaged=True, damaged_details="Cracked.", affected=[artefact])
    assert "Damage" not in visitor.be(cast.rival).read("artefacts")
    assert visitor.be(cast.pilot).read("artefacts").count("Damage") == 1
    take_mail()
    replacements.replace_artefact(cast.pilot, artefact=artefact, serial="A-2", reason="Cracked.")
    assert [subject for to, subject, _ in take_mail() if to == "participant"] == ["an artefact of set 1 is replaced"]
    assert "Damage" not in visitor.read("artefacts")


def test_artefacts_that_are_split_off_are_offered_the_rest_of_the_route(cast, visitor):
    assert visitor.get("split", cast.visit(2)).context["form"]["route"].value() == "BETA\nPILOT"


def test_a_route_says_where_a_laboratory_follows_itself(cast, visitor):
    assert "Twice in a row" not in visitor.read("set", cast.visit(1).set)
    editing.insert_visit(cast.pilot, after=cast.visit(2), laboratory=cast.lab("ALPHA"))
    assert visitor.read("set", cast.visit(1).set).count("Twice in a row") == 1


def test_a_visit_behind_a_late_set_shows_no_due_date_that_has_passed(cast, visitor):
    def pages():
        results = visitor.client.get(cast.url("results/")).text
        return visitor.read("routes") + visitor.read("visit", cast.visit(3)) + results

    today, visit = timezone.localdate(), cast.visit(3)
    assert short_date(visit.results_due_on) not in pages()
    assert "once the set comes" in visitor.read("visit", visit)

    schedule.shift_dates(cast.pilot, visit=visit, start_on=today)
    assert short_date(cast.visit(3).results_due_on) in pages()
    assert "once the set comes" not in visitor.read("visit", visit)


def test_the_receipt_of_a_returning_set_leads_to_a_way_to_expect_no_results(cast, visitor):
    last = cast.comparison.visits.latest("step")
    carry(cast, last.step)
    forms = cast.url(f"results/visits/{last.pk}/")
    for address in (forms, f"{forms}facility/"):
        assert visitor.url("excuse", last) in visitor.client.get(address).text
    visitor.post("excuse", last)
    assert visitor.url("excuse", last) not in visitor.client.get(f"{forms}facility/").text
    alpha = visitor.be(cast.participant).client.get(cast.url(f"results/visits/{cast.visit(2).pk}/facility/"))
    assert "Expect no results" not in alpha.text
