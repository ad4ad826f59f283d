from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.accounts.models import User
from kcportal.web.api.fields import Flag, OptionalText, Shape

from ..access import Actor
from ..actions import laboratories, members
from ..guards import require
from ..models import Laboratory, Member, Role
from .base import Collection
from .links import ActionLinks, GuardedField, Hyperlink


class Acronym(serializers.CharField):
    """A laboratory of the comparison, which a request names by its acronym."""

    def to_internal_value(self, data: Any) -> Any:
        acronym = super().to_internal_value(data)
        laboratory = self.context["actor"].comparison.laboratories.filter(acronym=acronym).first()
        if laboratory is None:
            raise serializers.ValidationError(f"No laboratory has the acronym “{acronym}”.")
        return laboratory


class LaboratorySerializer(serializers.ModelSerializer[Laboratory]):
    url = Hyperlink("laboratory-detail", "pk")
    reason = GuardedField(
        serializers.CharField(help_text="Why it left."),
        lambda actor, lab: actor.sees_records_of(lab),
        {"type": "string"},
    )
    members = Hyperlink("member-list", by={"lab": "acronym"})
    visits = Hyperlink("visit-list", by={"lab": "acronym"})
    results = Hyperlink("result-list", by={"lab": "acronym"}, when=lambda actor, lab: actor.sees_results_of(lab))
    equivalence = Hyperlink("equivalence", "pk", when=lambda actor, lab: actor.sees_equivalence_of(lab))
    actions = ActionLinks(
        edit=Hyperlink("laboratory-edit", "pk", when=Actor.may_edit_laboratory),
        join=Hyperlink("laboratory-join", "pk", when=Actor.may_join),
        remove=Hyperlink("laboratory-remove", "pk", when=Actor.may_remove_laboratory),
        withdraw=Hyperlink("laboratory-withdraw", "pk", when=Actor.may_withdraw),
    )

    class Meta:
        model = Laboratory
        fields = (
            *("url", "id", "acronym", "name", "country", "region", "address", "contacts", "kind", "status", "reason"),
            *("membership", "admitted", "members", "visits", "results", "equivalence", "actions"),
        )


class LaboratoryDetailsSerializer(Shape):
    acronym = OptionalText(max_length=60, allow_blank=False)
    name = OptionalText(max_length=200)
    country = OptionalText(max_length=100)
    region = OptionalText(max_length=40)
    address = OptionalText(help_text="Where the artefacts are sent.")
    contacts = OptionalText()
    kind = serializers.ChoiceField(Laboratory.Kind.choices, required=False)
    membership = serializers.ChoiceField(Laboratory.Membership.choices, required=False)
    admitted = Flag(required=False, help_text="An Associate's or a guest's results enter the reference value.")


class NewLaboratorySerializer(LaboratoryDetailsSerializer):
    acronym = OptionalText(max_length=60, allow_blank=False, required=True)


class LeavingSerializer(Shape):
    reason = OptionalText(required=True, allow_blank=False, help_text="The report may print it.")


class Laboratories(Collection):
    """The laboratories, with those that have left. Other resources give the acronym as `lab`."""

    serializer_class = LaboratorySerializer

    def visible(self) -> Any:
        return self.actor.comparison.laboratories.all()

    def replaces(self) -> dict[str, Any]:
        return dict(LaboratoryDetailsSerializer(self.get_object()).data)

    @extend_schema(request=NewLaboratorySerializer, responses={201: LaboratorySerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Add a laboratory. Once the protocol is agreed, it waits for an amendment. Its people are invited apart."""
        require(self.actor.may_coordinate)
        added = laboratories.add_laboratory(self.actor, **self.given(NewLaboratorySerializer))
        return self.show(LaboratorySerializer, added, 201)

    @extend_schema(request=LaboratoryDetailsSerializer)
    @action(["post"], detail=True)
    def edit(self, request: Request, **route: Any) -> Response:
        """Change the details that are sent. Its acronym and its part in the comparison are the coordinator's."""
        laboratory = self.get_object()
        require(self.actor.may_edit_laboratory(laboratory))
        laboratories.edit_laboratory(self.actor, laboratory=laboratory, **self.given(LaboratoryDetailsSerializer))
        return self.show(LaboratorySerializer, self.get_object())

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def join(self, request: Request, **route: Any) -> Response:
        """As a coordinator, say that you work here. You cannot change to another laboratory."""
        assert isinstance(request.user, User)
        laboratory = self.get_object()
        require(self.actor.may_join(laboratory) or self.actor.works_for(laboratory))
        members.add_member(self.actor, user=request.user, role=laboratory.role, laboratory=laboratory)
        return self.show(LaboratorySerializer, self.get_object())

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def remove(self, request: Request, **route: Any) -> Response:
        """Delete a laboratory that nobody has agreed to yet, with its people, invitations and visits."""
        laboratories.remove_laboratory(self.actor, laboratory=self.get_object())
        return Response(status=204)

    @extend_schema(request=LeavingSerializer)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, **route: Any) -> Response:
        """Take it and its results out of the comparison. Once the protocol is agreed, this cannot be undone."""
        laboratory = self.get_object()
        require(self.actor.may_withdraw(laboratory))
        laboratories.withdraw_laboratory(self.actor, laboratory=laboratory, **self.given(LeavingSerializer))
        return self.show(LaboratorySerializer, self.get_object())


class MemberSerializer(serializers.Serializer[Member]):
    url = Hyperlink("member-detail", "pk")
    name = serializers.CharField(source="user.name", allow_blank=True)
    email = serializers.CharField(source="user.email")
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))
    lab = serializers.CharField(source="laboratory.acronym", allow_null=True)
    laboratory = Hyperlink("laboratory-detail", "laboratory_id", allow_null=True)
    actions = ActionLinks(remove=Hyperlink("member-remove", "pk", when=lambda actor, _: actor.may_manage_members))


class Members(Collection):
    """The people who have a role in the comparison."""

    serializer_class = MemberSerializer
    filters = {"lab": "laboratory__acronym"}

    def visible(self) -> Any:
        return self.actor.comparison.members.active().select_related("user", "laboratory")

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def remove(self, request: Request, **route: Any) -> Response:
        """They lose all their roles at once. What they signed stays."""
        members.remove_member(self.actor, member=self.get_object())
        return Response(status=204)
