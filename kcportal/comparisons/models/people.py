from collections.abc import Iterable

from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from kcportal.accounts.models import User

from .comparison import Part


class Role(models.TextChoices):
    PARTICIPANT = "participant", "Participant"
    PILOT = "pilot", "Pilot"
    COORDINATOR = "coordinator", "Coordinator"
    REVIEWER = "reviewer", "Reviewer"


FLAGS = {role: f"is_{role}" for role in Role}  # the fields of a member


class LaboratoryQuerySet(models.QuerySet["Laboratory"]):
    def taking_part(self) -> "LaboratoryQuerySet":
        return self.filter(status__in=Laboratory.TAKING_PART)


class Laboratory(Part):
    """A laboratory as one comparison knows it, so that no other comparison can change what a report prints."""

    class Kind(models.TextChoices):
        PILOT = "pilot", "Pilot"
        LINK = "link", "Link"
        PARTICIPANT = "participant", "Participant"

    class Status(models.TextChoices):
        PROPOSED = "proposed", "Proposed in an amendment"
        INVITED = "invited", "Invited"
        ACCEPTED = "accepted", "Taking part"
        DECLINED = "declined", "Declined"
        WITHDRAWN = "withdrawn", "Withdrawn"
        DISQUALIFIED = "disqualified", "Disqualified"

    class Membership(models.TextChoices):
        MEMBER = "member", "Member"
        ASSOCIATE = "associate", "Associate"
        GUEST = "guest", "Guest"

    TAKING_PART = (Status.INVITED, Status.ACCEPTED)

    acronym = models.CharField(max_length=60)
    name = models.CharField(max_length=200, blank=True)
    country = models.CharField(max_length=100, blank=True)
    region = models.CharField(max_length=40, blank=True)
    address = models.TextField(blank=True)
    contacts = models.TextField(blank=True)
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.PARTICIPANT)
    status = models.CharField(max_length=20, choices=Status, default=Status.INVITED)
    reason = models.TextField(blank=True)  # for declining, withdrawing or being disqualified
    position = models.PositiveIntegerField(default=0)
    membership = models.CharField(max_length=20, choices=Membership, default=Membership.MEMBER)
    admitted = models.BooleanField(default=False)  # to the reference value, although it is no member
    # For the seal. `sealing.py` keeps this and the next one up to date.
    has_visits_to_sign = models.BooleanField(default=True)
    # Never reset: what its people could see once, they may remember.
    could_see_others = models.BooleanField(default=False)

    objects = LaboratoryQuerySet.as_manager()

    class Meta:
        default_related_name = "laboratories"
        verbose_name_plural = "laboratories"
        ordering = ["position", "acronym"]
        constraints = [
            models.UniqueConstraint("comparison", Lower("acronym"), name="laboratory_acronym_is_unique"),
            models.UniqueConstraint(fields=["comparison"], condition=models.Q(kind="pilot"), name="one_pilot"),
        ]

    def __str__(self) -> str:
        return self.acronym

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}laboratories/{self.pk}/"

    @property
    def takes_part(self) -> bool:
        return self.status in self.TAKING_PART

    @property
    def is_pilot(self) -> bool:
        return self.kind == self.Kind.PILOT

    @property
    def is_member(self) -> bool:
        return self.membership == self.Membership.MEMBER

    @property
    def enters_reference_value(self) -> bool:
        """An Associate or a guest gets a degree of equivalence, but by default has no say in the reference value."""
        return self.is_member or self.admitted

    @property
    def part(self) -> str:
        """Its part in the comparison, such as "Link" or "Participant (Associate)"."""
        kind = self.get_kind_display()
        return kind if self.is_member else f"{kind} ({self.get_membership_display()})"

    @property
    def role(self) -> Role:
        """The role that its people hold."""
        return Role.PILOT if self.is_pilot else Role.PARTICIPANT


def pilot_among(laboratories: Iterable[Laboratory]) -> Laboratory | None:
    """For laboratories that are read already, so it costs no query. While planning there may be no pilot yet."""
    for laboratory in laboratories:
        if laboratory.is_pilot:
            return laboratory
    return None


class MemberQuerySet(models.QuerySet["Member"]):
    def active(self) -> "MemberQuerySet":
        return self.filter(removed_at=None, user__is_active=True)

    def working(self) -> "MemberQuerySet":
        """Those who work on their laboratory's results."""
        return self.filter(models.Q(is_participant=True) | models.Q(is_pilot=True))


class Member(Part):
    """A person's roles in a comparison. The row outlives removal, so that nobody comes back for another laboratory."""

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, null=True, blank=True)
    is_participant = models.BooleanField(default=False)
    is_pilot = models.BooleanField(default=False)
    is_coordinator = models.BooleanField(default=False)
    is_reviewer = models.BooleanField(default=False)
    removed_at = models.DateTimeField(null=True, blank=True)
    # Set when someone who saw all results is removed, and never reset. It passes to a laboratory that they join.
    could_see_others = models.BooleanField(default=False)
    # For someone who was removed and came back: their API tokens from before this time do not open the comparison.
    tokens_valid_from = models.DateTimeField(null=True, blank=True)

    objects = MemberQuerySet.as_manager()

    class Meta:
        default_related_name = "members"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "user"], name="one_laboratory_a_person"),
            models.CheckConstraint(
                condition=models.Q(laboratory__isnull=False) | models.Q(is_participant=False, is_pilot=False),
                name="participants_have_a_laboratory",
            ),
        ]

    def __str__(self) -> str:
        return str(self.user)

    @property
    def roles(self) -> tuple[Role, ...]:
        return tuple(role for role, flag in FLAGS.items() if getattr(self, flag))


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def unanswered(self) -> "InvitationQuerySet":
        return self.filter(state=Invitation.State.OPEN)

    def usable(self) -> "InvitationQuerySet":
        return self.unanswered().filter(expires_at__gt=timezone.now())


class Invitation(Part):
    """An offer of a role, taken up through a single-use link. Only the link's hash is kept."""

    class State(models.TextChoices):
        OPEN = "open", "Waiting for an answer"
        ACCEPTED = "accepted", "Accepted"
        DECLINED = "declined", "Declined"
        WITHDRAWN = "withdrawn", "Withdrawn"

    email = models.EmailField()
    role = models.CharField(max_length=20, choices=Role)
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, null=True, blank=True)
    state = models.CharField(max_length=20, choices=State, default=State.OPEN)
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    digest = models.CharField(max_length=64, db_index=True)
    expires_at = models.DateTimeField()

    objects = InvitationQuerySet.as_manager()

    class Meta:
        default_related_name = "invitations"
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.email

    @property
    def has_expired(self) -> bool:
        return self.state == self.State.OPEN and self.expires_at <= timezone.now()

    @property
    def offer(self) -> str:
        return f"{self.role} for {self.laboratory}" if self.laboratory else str(self.role)
