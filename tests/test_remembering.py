"""What a remembered step leaves behind must be what running it would."""

from django.db import transaction

from kcportal.accounts.models import User
from kcportal.comparisons.models import Comparison
from tests.support import remembering
from tests.support.cast import make_cast, person
from tests.support.results import sign


def as_a_new_test(steps):
    """What the steps leave: the people, the history and the signed results."""
    remembering._history.steps = ()
    with transaction.atomic():
        cast = steps()
        comparison = cast.comparison
        left = [
            list(rows.values()) for rows in (User.objects.all(), comparison.events.all(), comparison.revisions.all())
        ]
        transaction.set_rollback(True)
    assert not Comparison.objects.exists()
    return left


def signed(value, meanwhile=lambda: None):
    cast = make_cast(identifier="ONCE.T-K1").start()
    meanwhile()
    sign(cast, 1, {("a", "p1"): (value, "0.001")})
    return cast


def test_the_same_steps_leave_the_same_rows_and_any_others_really_run(db):
    first = as_a_new_test(lambda: signed("0.921"))
    assert as_a_new_test(lambda: signed("0.921")) == first

    [revision] = first[2]
    [of_another_value] = as_a_new_test(lambda: signed("0.922"))[2]
    assert of_another_value["sha256"] != revision["sha256"]
    [after_another_write] = as_a_new_test(lambda: signed("0.921", lambda: person("outsider")))[2]
    assert after_another_write["id"] != revision["id"]
