from datetime import date, timedelta

from django.utils import timezone

from kcportal.circulation.models import Visit
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.prepared import prepared


def visits(comparison, laboratories, step, due_on, made_at, excused):
    among = Visit.objects.filter(comparison=comparison, laboratory__in=laboratories, excused=excused)
    chosen = among.filter(step__gte=step, start_due_on__lt=due_on, created_at__lte=made_at)
    return chosen.values_list("pk", "laboratory__acronym", "start_due_on", "created_at", "goes_on")


def test_it_fetches_what_the_plain_query_does_for_each_new_argument(cast):
    pilot, alpha, beta = (cast.lab(acronym).pk for acronym in ("PILOT", "ALPHA", "BETA"))
    usual = [cast.key, [pilot, alpha, beta], 1, date(2030, 1, 1), timezone.now(), False]
    others = [pilot, [alpha], 3, date(2026, 1, 6), timezone.now() - timedelta(hours=1), True]
    varied = [[*usual[:position], other, *usual[position + 1 :]] for position, other in enumerate(others)]
    fetch = prepared(visits)

    found = [fetch(*arguments) for arguments in (usual, *varied)]

    assert found == [list(visits(*arguments)) for arguments in (usual, *varied)]
    assert list(map(len, found)) == [4, 0, 1, 2, 1, 0, 0]


def test_it_keeps_no_rows_and_asks_nothing_about_nothing(cast, django_assert_num_queries):
    names = prepared(lambda keys: Laboratory.objects.filter(pk__in=keys).values_list("name"))
    alpha = cast.lab("ALPHA").pk
    assert names([alpha]) == [("Laboratory Alpha",)]
    Laboratory.objects.update(name="Renamed")
    assert names([alpha]) == [("Renamed",)]
    with django_assert_num_queries(0):
        assert names([]) == []


def test_distinct_rows_come_without_what_they_are_ordered_by(cast):
    def acronyms(comparison):
        return Laboratory.objects.filter(comparison=comparison).order_by("position").values_list("acronym").distinct()

    assert prepared(acronyms)(cast.key) == list(acronyms(cast.key))
