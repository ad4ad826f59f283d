"""Once Draft A is issued, results change only if every laboratory agrees."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.models import Ballot
from kcportal.submissions.actions.proposals import propose_change, propose_withdrawal
from kcportal.submissions.building import content_of
from kcportal.submissions.changes import StandardResult, disclosures
from kcportal.submissions.results import signed_results
from tests.submissions.typist import Typist, all_agree, at, issue_draft_a
from tests.support.results import ring_values, sign


@pytest.fixture
def locked(signed):
    issue_draft_a(signed)
    return signed


def values_of_alpha(cast):
    return [each.value for each in signed_results(cast.comparison) if each.step == 2]


def open_ballot():
    return Ballot.objects.get(state=Ballot.State.OPEN)


def test_a_change_takes_effect_with_the_last_vote_and_both_values_are_kept(locked):
    with pytest.raises(PermissionDenied, match="only if all laboratories agree"):
        sign(locked, 2, ring_values(3), reason="Closer.")
    alpha = Typist(locked)
    alpha.type(at(value="0.92073"))
    alpha.sign(reason="Two digits were swapped.")
    ballot = open_ballot()
    assert "A at 500 nm 0.92037 0.00032 0.92073 0.00032" in Typist(locked, who="rival").reads(ballot.subject_path)
    assert Typist(locked, who="reviewer").get(ballot.subject_path).status_code == 404
    vote(locked.rival, ballot=ballot, agrees=False, comment="Show the notebook.")
    assert values_of_alpha(locked)[0] == 0.92037

    all_agree(locked, ballot)
    assert values_of_alpha(locked)[0] == 0.92073
    (disclosure,) = disclosures(locked.comparison)
    assert (disclosure.revision.reason, disclosure.revision.ballot) == ("Two digits were swapped.", ballot)
    assert [(each.old, each.new) for each in disclosure.changes] == [
        (StandardResult("0.92037", "0.00032"), StandardResult("0.92073", "0.00032"))
    ]
    assert "Discard the draft" not in alpha.reads()


def test_a_new_proposal_replaces_the_open_one_and_the_same_one_opens_no_second_ballot(locked):
    visit = locked.visit(2)

    def propose(step, reason="A slip.", actor=locked.participant):
        return propose_change(actor, visit=visit, content=content_of(visit, ring_values(step)), reason=reason)

    with pytest.raises(ValidationError, match="Nothing differs"):
        propose(2)
    with pytest.raises(ValidationError, match="Give the reason"):
        propose(3, reason=" ")
    with pytest.raises(PermissionDenied):
        propose(3, actor=locked.rival)
    assert propose(3) == propose(3)
    assert propose(4) == open_ballot()


def test_a_withdrawal_empties_the_results_and_the_report_can_still_print_them(locked):
    with pytest.raises(ValidationError, match="pilot cannot withdraw"):
        propose_withdrawal(locked.pilot, laboratory=locked.lab("PILOT"), reason="Tired.")
    address = locked.url(f"results/laboratories/{locked.lab('ALPHA').pk}/withdraw/")
    assert Typist(locked, who="rival").post(address, {"reason": "Too good."}).status_code == 403
    alpha = Typist(locked)
    alpha.post(address, {"reason": "The detector was faulty."})
    assert "0.92037 0.00032 withdrawn" in alpha.reads(open_ballot().subject_path)

    all_agree(locked, open_ballot())
    assert values_of_alpha(locked) == []
    (disclosure,) = disclosures(locked.comparison)
    assert [(each.old.value, each.new) for each in disclosure.changes] == [
        (v, None) for v, _ in ring_values(2).values()
    ]
    with pytest.raises(ValidationError, match="no results to withdraw"):
        propose_withdrawal(locked.participant, laboratory=locked.lab("ALPHA"), reason="Again.")
