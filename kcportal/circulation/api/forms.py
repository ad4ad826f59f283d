"""Forms B.1 and B.2."""

from typing import Any, ClassVar
from uuid import UUID

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.api.links import Hyperlink, Hyperlinks
from kcportal.web.api.fields import Flag, OptionalText, PictureSerializer, Shape

from ..actions.forms import Photograph, record_departure, record_receipt
from ..models import Artefact, Departure, Receipt, Visit


class ConditionSerializer(Shape):
    model: ClassVar[type[Receipt | Departure]]

    visit = Hyperlink("visit-detail", "visit_id")
    signature = serializers.CharField(max_length=200, help_text="The name of the person who inspected the set.")
    affected = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        write_only=True,
        help_text="The serial numbers or names of the damaged artefacts.",
    )
    missing = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        write_only=True,
        help_text="The serial numbers or names of the missing artefacts.",
    )
    photographs = PictureSerializer(many=True, required=False, write_only=True)
    affected_artefacts = Hyperlinks("artefact-detail", "affected")
    missing_artefacts = Hyperlinks("artefact-detail", "missing")
    files = Hyperlinks("file", "photographs", help_text="The photographs.")
    on_behalf = Flag(read_only=True)
    needs_decision = Flag(read_only=True, help_text="It reports harm, and the pilot has not yet answered.")
    decision = OptionalText(read_only=True)
    created_at = serializers.DateTimeField(read_only=True)

    def get_fields(self) -> dict[str, Any]:
        asked: dict[str, Any] = {}
        for question in self.model.questions:
            asked |= {question.name: Flag(help_text=question.text), question.details: OptionalText(help_text="If so.")}
        return asked | super().get_fields()


class FormB1Serializer(ConditionSerializer):
    model = Receipt

    url = Hyperlink("form-b1", "visit_id")
    received_on = serializers.DateField(source="dated_on")
    incomplete = Flag(required=False, allow_null=True, help_text="Is anything missing? Null if it was not answered.")
    serials = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        write_only=True,
        help_text="The serial numbers on the labels. Only samples that go one way need them.",
    )


class FormB2Serializer(ConditionSerializer):
    model = Departure

    url = Hyperlink("form-b2", "visit_id")
    departed_on = serializers.DateField(source="dated_on")
    carrier = OptionalText(max_length=100)
    tracking = OptionalText(max_length=100)
    carnet = OptionalText(max_length=100)


class ConditionView(MemberView):
    serializer_class: type[ConditionSerializer]

    def visible(self) -> Any:
        return self.actor.comparison.visits.filter(laboratory__in=self.laboratories(self.actor.sees_forms_of))

    def record(self, *, dated_on: Any, **form: Any) -> Receipt | Departure:
        raise NotImplementedError

    def get(self, request: Request, slug: str, pk: UUID) -> Response:
        signed = get_object_or_404(self.serializer_class.model, visit=self.get_object())
        return self.show(self.serializer_class, signed)

    def post(self, request: Request, slug: str, pk: UUID) -> Response:
        visit = self.get_object()
        form = self.given(self.serializer_class)
        is_repeat = self.serializer_class.model.objects.filter(visit=visit).exists()
        for field in ("affected", "missing"):
            form[field] = [self._artefact(visit, name, field) for name in form.get(field, ())]
        form["photographs"] = [Photograph(**picture) for picture in form.get("photographs", ())]
        return self.show(self.serializer_class, self.record(visit=visit, **form), 200 if is_repeat else 201)

    def _artefact(self, visit: Visit, name: str, field: str) -> Artefact:
        """The visit's artefact with this serial number, or else of the type with this name."""
        held = visit.artefacts.all()
        protocol = self.actor.comparison.protocol
        known = {protocol.artefact_type(each.artefact_type).name: each for each in held}
        known |= {each.serial: each for each in held}
        if name not in known:
            raise ValidationError({field: f"“{name}” did not come to this visit. Choose from {', '.join(known)}."})
        return known[name]


def _signs(serializer: type[ConditionSerializer], what: str) -> Any:
    description = f"Sign {what} It never changes afterwards. The same form again changes nothing, and gives 200."
    return extend_schema_view(post=extend_schema(description=description, responses={201: serializer, 200: serializer}))


@_signs(FormB1Serializer, "form B.1, which confirms that the set has arrived.")
class FormB1(ConditionView):
    """Form B.1: the state in which the set arrived."""

    serializer_class = FormB1Serializer

    def record(self, *, dated_on: Any, **form: Any) -> Receipt:
        return record_receipt(self.actor, received_on=dated_on, **form)


@_signs(FormB2Serializer, "form B.2, which sends the set on.")
class FormB2(ConditionView):
    """Form B.2: the state in which the set left."""

    serializer_class = FormB2Serializer

    def record(self, *, dated_on: Any, **form: Any) -> Departure:
        return record_departure(self.actor, departed_on=dated_on, **form)
