import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404

from kcportal.comparisons.actions.laboratories import disqualify_laboratory, withdraw_laboratory
from kcportal.comparisons.actions.lifecycle import abandon_comparison
from kcportal.comparisons.actions.members import remove_member
from kcportal.comparisons.models import Laboratory
from tests.support.cast import make_cast


def test_an_action_judges_the_present_stage_and_not_the_one_its_caller_read(cast):
    stale = cast.participant
    abandon_comparison(cast.coordinator, reason="The filters were lost.")
    with pytest.raises(PermissionDenied):
        withdraw_laboratory(stale, laboratory=stale.laboratory, reason="No time.")


def test_a_removed_member_cannot_finish_what_they_began(cast):
    stale = cast.participant
    remove_member(cast.coordinator, member=cast.comparison.members.get(user=stale.user))
    with pytest.raises(Http404):
        withdraw_laboratory(stale, laboratory=stale.laboratory, reason="No time.")


def test_an_action_reaches_nothing_in_another_comparison(cast):
    other = make_cast(identifier="DEMO.T-K2")
    with pytest.raises(Http404):
        disqualify_laboratory(cast.coordinator, laboratory=other.lab("BETA"), reason="Late.")
    assert other.lab("BETA").takes_part


def test_an_action_on_something_just_deleted_is_not_found(cast):
    gone = Laboratory(comparison=cast.comparison, acronym="GONE")
    with pytest.raises(Http404):
        disqualify_laboratory(cast.coordinator, laboratory=gone, reason="Late.")
