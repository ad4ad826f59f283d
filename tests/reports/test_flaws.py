"""A protocol that would give a wrong report stops it, and says how to mend it."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.circulation.actions.routes import add_set
from kcportal.comparisons.actions.protocol import edit_protocol, record_protocol_agreed_elsewhere
from kcportal.comparisons.protocol import Method
from kcportal.evaluation.inputs import current_inputs
from kcportal.reports.actions.issuing import issue
from tests.support.cast import PROTOCOL, make_cast
from tests.support.reports import generate
from tests.support.results import sign

RESULT = {("a", "p1"): ("0.92", "0.01")}


def test_a_second_loop_that_is_planned_after_the_agreement(db, client, no_typesetting):
    cast = make_cast(replace(PROTOCOL, identical_sets=False)).start()
    add_set(cast.coordinator, name="2", route=[cast.lab("PILOT"), cast.lab("BETA")], start_on=date(2026, 1, 5))
    for step in (1, 2):
        sign(cast, step, RESULT)
    version = generate(cast)
    client.force_login(cast.coordinator.user)
    for page in ("", "protocol/", "checks/exclusions/", "report/"):
        text = client.get(cast.url(page)).text
        assert "Several sets travel" in text
        assert "Issue Draft" not in text
    with pytest.raises(ValidationError, match="Several sets travel"):
        issue(cast.coordinator, version=version, skip_reason="No time.")
    edit_protocol(cast.coordinator, what="the analysis", method=Method(difference="absolute"))
    record_protocol_agreed_elsewhere(cast.coordinator, comment="By e-mail.")
    assert issue(cast.coordinator, version=generate(cast), skip_reason="No time.").name == "Draft A-1"


def test_a_link_without_its_table_gives_no_reference_value_of_its_own(db, client):
    cast = make_cast(replace(PROTOCOL, linked_to="DEMO.T-K0")).start()
    for step in (1, 2):
        sign(cast, step, RESULT)
    with pytest.raises(ValidationError, match=r"come from DEMO\.T-K0, but the link table has no row"):
        current_inputs(cast.comparison).evaluate()
    client.force_login(cast.coordinator.user)
    assert cast.url("protocol/edit/link/") in client.get(cast.url()).text
