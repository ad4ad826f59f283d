from typing import Any

from rest_framework import serializers

from ..models import Laboratory, Member, Role
from .base import Collection
from .links import Guarded, Hyperlink


class LaboratorySerializer(serializers.ModelSerializer[Laboratory]):
    url = Hyperlink("laboratory-detail", "pk")
    reason = Guarded(
        serializers.CharField(help_text="Why it left."),
        lambda actor, lab: actor.sees_records_of(lab),
        {"type": "string"},
    )
    members = Hyperlink("member-list", by={"lab": "acronym"})
    visits = Hyperlink("visit-list", by={"lab": "acronym"})
    results = Hyperlink("result-list", by={"lab": "acronym"}, when=lambda actor, lab: actor.sees_results_of(lab))
    equivalence = Hyperlink("equivalence", "pk", when=lambda actor, lab: actor.sees_equivalence_of(lab))

    class Meta:
        model = Laboratory
        fields = (
            *("url", "id", "acronym", "name", "country", "region", "address", "contacts", "kind", "status", "reason"),
            *("membership", "admitted", "members", "visits", "results", "equivalence"),
        )


class Laboratories(Collection):
    """The laboratories, with those that have left. Other resources give the acronym as `lab`."""

    serializer_class = LaboratorySerializer

    def visible(self) -> Any:
        return self.actor.comparison.laboratories.all()


class MemberSerializer(serializers.Serializer[Member]):
    url = Hyperlink("member-detail", "pk")
    name = serializers.CharField(source="user.name", allow_blank=True)
    email = serializers.CharField(source="user.email")
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))
    lab = serializers.CharField(source="laboratory.acronym", allow_null=True)
    laboratory = Hyperlink("laboratory-detail", "laboratory_id", allow_null=True)


class Members(Collection):
    """The people who have a role in the comparison."""

    serializer_class = MemberSerializer
    filters = {"lab": "laboratory__acronym"}

    def visible(self) -> Any:
        return self.actor.comparison.members.active().select_related("user", "laboratory")
