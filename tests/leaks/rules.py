"""Who sees what, written out again from docs/security.md. Nothing here may ask the portal's own access rules."""

from dataclasses import dataclass

# Each person's role and laboratory in the comparison that is walked.
MEMBERS = {
    "participant": ("participant", "ALPHA"),
    "rival": ("participant", "BETA"),
    "withdrawn": ("participant", "GONE"),
    "pilot": ("pilot", "PILOT"),
    "coordinator": ("coordinator", None),
    "reviewer": ("reviewer", None),
}
STRANGERS = ("removed", "outsider", "administrator", "other-participant", "other-coordinator", "anonymous")
PEOPLE = (*MEMBERS, *STRANGERS)

FROM_DRAFT_B = ("draft-b", "final", "published")
FROM_DRAFT_A = ("draft-a", *FROM_DRAFT_B)
# While "sealed", the pilot laboratory has a visit to sign and the coordinator works there. That stage branches off
# from measuring, and "abandoned" from Pre-Draft A.
STAGES = ("planning", "measuring", "sealed", "pre-draft-a", "abandoned", *FROM_DRAFT_A)


@dataclass(frozen=True)
class Rights:
    """One person at one stage, before something that may belong to a laboratory. Each method is a rule."""

    person: str
    stage: str
    owner: str | None = None

    def hold(self, rule):
        return getattr(self, rule)()

    def _is(self, *roles):
        return self.person in MEMBERS and MEMBERS[self.person][0] in roles

    # The site

    def nobody(self):
        return False

    def anyone(self):
        return True

    def signed_in(self):
        return self.person != "anonymous"

    def administrator(self):
        return self.person == "administrator"

    def creator(self):
        return self.person in ("administrator", "coordinator", "other-coordinator")

    def public(self):
        return self.stage == "published"

    # Roles

    def member(self):
        return self.person in MEMBERS

    def coordinator(self):
        return self._is("coordinator")

    def reviewer(self):
        return self._is("reviewer")

    def overseer(self):
        return self._is("pilot", "coordinator")

    def voter(self):
        has_left = self.person == "withdrawn" and self.stage != "planning"
        return self._is("participant", "pilot") and not has_left

    def taking_part(self):
        return self.voter() or self.overseer()

    def own(self):
        return self._is("participant", "pilot") and MEMBERS[self.person][1] == self.owner

    def own_or_coordinator(self):
        return self.own() or self.coordinator()

    # Results

    def all_results(self):
        return self.overseer() and self.stage != "sealed"

    def evaluator(self):
        return self.coordinator() and self.all_results()

    def calibrations(self):
        return self._is("pilot") or self.all_results()

    def forms(self):
        return self.own() or self.overseer()

    def records(self):
        return self.own() or self.all_results()

    def budgets(self):
        return self.all_results() or (self.taking_part() and self.stage in ("pre-draft-a", *FROM_DRAFT_A))

    def assigned(self):
        return self.all_results() or self.draft_a()

    def equivalence(self):
        return self.all_results() or (self.own() and self.draft_a())

    # Reports, and what they print

    def draft_a(self):
        return self.taking_part() and self.stage in FROM_DRAFT_A

    def draft_b(self):
        return (self.taking_part() or self.reviewer()) and self.stage in FROM_DRAFT_B

    def executive(self):
        """The world issues its Executive Report once the report is final."""
        return self.draft_b() and self.stage != "draft-b"

    def records_or_executive(self):
        return self.records() or self.executive()

    def reported(self):
        return self.all_results() or self.draft_a() or self.draft_b() or self.public()

    def own_or_reported(self):
        return self.own() or self.reported()

    def budgets_or_reported(self):
        return self.budgets() or self.own_or_reported()

    def calibrations_or_reported(self):
        return self.calibrations() or self.reported()
