"""Inviting people, and taking up an invitation."""

from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import Resolver404, resolve
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from kcportal.accounts.models import User
from kcportal.web.api.fields import Shape

from ..actions import invitations, joining
from ..forms.people import LONGEST_ADDRESS
from ..guards import require
from ..models import Invitation, Role
from .base import Collection
from .links import ActionLinks, Hyperlink
from .people import Acronym


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    url = Hyperlink("invitation-detail", "pk")
    lab = serializers.CharField(source="laboratory.acronym", allow_null=True)
    actions = ActionLinks(
        send_again=Hyperlink("invitation-send-again", "pk"), withdraw=Hyperlink("invitation-withdraw", "pk")
    )

    class Meta:
        model = Invitation
        fields: tuple[str, ...] = ("url", "email", "role", "lab", "state", "expires_at", "actions")


class OfferSerializer(InvitationSerializer):
    link = serializers.SerializerMethodField(
        help_text="For you to pass on. It is given this once, and is null if the site sends it by e-mail."
    )

    class Meta(InvitationSerializer.Meta):
        fields = (*InvitationSerializer.Meta.fields, "link")

    def get_link(self, invitation: Invitation) -> str | None:
        # As on the page: whoever holds a link can make that person's account, so it is shown only if it must be.
        return None if settings.MAIL_SERVER_SET else str(self.context["link"])


class NewInvitationSerializer(Shape):
    email = serializers.EmailField(max_length=LONGEST_ADDRESS)
    role = serializers.ChoiceField(Role.choices)
    lab = Acronym(source="laboratory", required=False, help_text="Where they work. A participant or pilot needs it.")


class Invitations(Collection):
    """The open and declined invitations that you may send again or withdraw."""

    serializer_class = InvitationSerializer

    def visible(self) -> Any:
        pending = self.actor.comparison.invitations.select_related("laboratory")
        pending = pending.filter(state__in=[Invitation.State.OPEN, Invitation.State.DECLINED])
        return pending.filter(pk__in=[each.pk for each in pending if self.actor.may_invite(each.role, each.laboratory)])

    @extend_schema(request=NewInvitationSerializer, responses={201: OfferSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Offer someone a role. A laboratory's people may invite their own colleagues."""
        require(self.actor.may_manage_members or self.actor.takes_part)
        asked = self.given(NewInvitationSerializer)
        asked["role"] = Role(asked["role"])
        return self._pass_on(invitations.invite(self.actor, **asked), 201)

    @extend_schema(request=None, responses=OfferSerializer)
    @action(["post"], detail=True, url_path="send-again")
    def send_again(self, request: Request, **route: Any) -> Response:
        """Send it with a new link. The one before stops working."""
        return self._pass_on(invitations.send_again(self.actor, invitation=self.get_object()), 200)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def withdraw(self, request: Request, **route: Any) -> Response:
        """Its link stops working."""
        invitations.withdraw_invitation(self.actor, invitation=self.get_object())
        return Response(status=204)

    def _pass_on(self, offer: invitations.Offer, status: int) -> Response:
        context = self.get_serializer_context() | {"link": offer.link}
        return Response(OfferSerializer(offer.invitation, context=context).data, status)


class AcceptanceSerializer(Shape):
    link = serializers.CharField(write_only=True, max_length=1000, help_text="That of the invitation.")
    comparison = serializers.URLField(read_only=True)


class AcceptInvitation(GenericAPIView[Any]):
    """Take up an invitation to your own address. Someone without an account opens its link in a browser."""

    serializer_class = AcceptanceSerializer

    def post(self, request: Request) -> Response:
        assert isinstance(request.user, User)
        body = AcceptanceSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        invitee = _holder_of(body.validated_data["link"])
        if invitee is None:
            raise serializers.ValidationError({"link": "This link does not work. Ask its sender for a new one."})
        joining.accept(invitee, user=request.user)
        return Response({"comparison": reverse("api:comparison", [invitee.comparison.slug], request=request)})


def _holder_of(link: str) -> joining.Invitee | None:
    try:
        page = resolve(urlsplit(link).path)
    except (ValueError, Resolver404):
        return None
    return joining.invitee_of(**page.kwargs) if page.view_name == "comparisons:join" else None
