"""Forms A.1 to A.3 as flat lists, which name artefacts and points as the protocol does."""

from typing import Any

from rest_framework import serializers

from kcportal.record.fields import FIELDS
from kcportal.web.api.fields import Digits, Flag, KeyField, OptionalText, Shape

from ..corrections import CONDITION, CORRECTIONS, TO_A_CONDITION

MOST_ROWS = 20_000


def _artefact() -> Digits:
    return Digits(required=True, help_text="Its name in the protocol, or its serial number.")


def _point() -> Digits:
    return Digits(help_text="Its label in the protocol. It can be left out if the artefact has only one.")


def _rows(shape: type[Shape], about: str, *, required: bool = False) -> Any:
    return shape(many=True, required=required, max_length=MOST_ROWS, help_text=about)  # type: ignore[call-arg]


class ReportingSerializer(Shape):
    """The form in which uncertainties are given."""

    relative = Flag(
        help_text="All uncertainties are in per cent of the value. If false, they are in its unit, "
        "and one that is sent as `0.4 %` or `12 ppm` is converted."
    )
    expanded = Flag(help_text="`uncertainty` is U, with its `k`. All others stay standard.")
    full = Flag(
        required=False, help_text="The pages show Type A, Type B and the budget. By default, as in the protocol."
    )


class EntrySerializer(Shape):
    """A column of table A.2 or A.3: the result for one artefact at one point."""

    artefact = _artefact()
    point = _point()
    before_cleaning = Flag(required=False, help_text="It was measured before the artefact was cleaned.")
    variant = OptionalText(help_text="The name of its method. Several results for one measurand each need one.")
    counts = Flag(required=False, help_text="Of several results for one measurand, this is the one that counts.")

    def get_fields(self) -> dict[str, Any]:
        """What a laboratory types comes after the artefact and the point."""
        declared = super().get_fields()
        fields = {"artefact": declared["artefact"], "point": declared["point"]}
        for field in FIELDS.values():
            if field.line:
                source = None if field.api_name == field.name else field.name
                fields[field.api_name] = Digits(source=source, help_text=field.help or None)
        return fields | declared


class ComponentSerializer(Shape):
    """A row of an artefact's Type B budget."""

    artefact = _artefact()
    name = OptionalText()
    u = serializers.DictField(child=Digits(), required=False, help_text="Standard uncertainties, by point.")
    rho = Digits(help_text="The correlation between your rounds, from 0 to 1.")


class CorrectionSerializer(Shape):
    """A correction to the protocol's conditions, which the portal applies to one value."""

    artefact = _artefact()
    point = _point()
    name = serializers.ChoiceField([*CORRECTIONS, CONDITION])
    condition = OptionalText(help_text=f"With the name `{CONDITION}`: the `key` of one of the protocol's conditions.")
    inputs = serializers.DictField(
        child=Digits(),
        help_text=" ".join(f"For `{name}`: {', '.join(kind.inputs)}." for name, kind in CORRECTIONS.items())
        + f" For `{CONDITION}`: {', '.join(TO_A_CONDITION.inputs)}.",
    )

    def validate(self, row: dict[str, Any]) -> dict[str, Any]:
        if (row["name"] == CONDITION) != bool(row.get("condition")):
            raise serializers.ValidationError({"condition": f"Give it with the name {CONDITION}, and with no other."})
        return row


class FacilitySerializer(Shape):
    """Form A.1."""

    unchanged = Flag(required=False, help_text="Take the answers, technique and diagram from your previous visit.")
    answers = serializers.DictField(child=OptionalText(), required=False, help_text="By the protocol's question.")
    technique = OptionalText()
    has_marks = Flag(required=False, help_text="Whether `technique` is Markdown. Otherwise it prints as it is.")
    pictures = serializers.ListField(
        child=KeyField(),
        required=False,
        max_length=50,
        help_text="The `id` of each uploaded diagram that `technique` shows, as `![caption](its name)`.",
    )
    diagram = KeyField(required=False, allow_null=True, help_text="The `id` of an uploaded diagram.")
    conditions = serializers.DictField(child=Digits(), required=False, help_text="By the protocol's `key`.")
    notes = OptionalText(help_text="On damage, contamination and cleaning.")


class FormsSerializer(Shape):
    results = _rows(EntrySerializer, "What is left out counts as not measured.", required=True)
    reporting = ReportingSerializer(required=False, help_text="By default, as in the protocol.")
    budget = _rows(ComponentSerializer, "The Type B budgets.")
    corrections = _rows(CorrectionSerializer, "Only those that the protocol allows.")
    cleaning = serializers.DictField(
        child=serializers.ChoiceField(["before", "after"]),
        required=False,
        help_text="By artefact: whether the measurement `before` or `after` cleaning counts.",
    )
    facility = FacilitySerializer(required=False)


class RemarkSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(allow_blank=True, help_text="Its path, such as `results.3.value`.")
    message = serializers.CharField()
