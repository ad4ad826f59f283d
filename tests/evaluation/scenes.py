"""A two-round star, and the steps that several tests take."""

import re
from decimal import Decimal
from html import unescape

from msgspec.structs import replace

from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.protocol import Method, Reporting
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.evaluations import freeze, mark_issued
from kcportal.evaluation.actions.stages import start_checks
from kcportal.evaluation.inputs import current_inputs
from kcportal.jobs.models import Mail
from tests.support.cast import PROTOCOL, make_cast
from tests.support.remembering import remembered
from tests.support.results import sign

# By set, the values of its five visits. ALPHA's two rounds differ from the pilot by just the same amount.
STAR = {
    "ALPHA": ["0.92013", "0.92044", "0.92015", "0.92046", "0.92017"],
    "BETA": ["0.91021", "0.90987", "0.91017", "0.91003", "0.91211"],
}


@remembered
def star(difference, change=lambda lab, value: value, identifier="DEMO.T-K1"):
    """In Pre-Draft A, with one measurand. `change` alters a laboratory's values."""
    method, reporting = Method(difference=difference), Reporting(relative=difference == "relative")
    cast = make_cast(replace(PROTOCOL, method=method, reporting=reporting), identifier)
    cast.start([("PILOT", lab, "PILOT", lab, "PILOT") for lab in STAR])
    for number, (lab, values) in enumerate(STAR.items(), 1):
        for step, value in enumerate(values, 1):
            changed = change("PILOT" if step % 2 else lab, Decimal(value))
            sign(cast, step, {("a", "p1"): (changed, "0.02" if reporting.relative else "0.0002")}, set_name=str(number))
    start_checks(cast.coordinator)
    return cast


def evaluate(cast):
    inputs = current_inputs(cast.comparison)
    return freeze(cast.coordinator, inputs=inputs, outcome=inputs.evaluate())


def issue(cast):
    evaluation = evaluate(cast)
    move_to(cast.coordinator, Stage.DRAFT_A)
    mark_issued(cast.coordinator, evaluation=evaluation)
    return evaluation


def words(response):
    """What a page says."""
    assert response.status_code == 200
    return " ".join(unescape(re.sub("<[^>]+>", " ", response.text.split("<main")[1])).split())


def told(subject):
    """Who has been sent a message with these words in its subject."""
    return sorted(mail.to.split("@")[0] for mail in Mail.objects.filter(subject__contains=subject))
