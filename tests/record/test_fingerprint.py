from uuid import UUID

import pytest
from msgspec import Struct, defstruct, structs

from kcportal.comparisons import protocol
from kcportal.comparisons.protocol import ArtefactType, Condition, Link, Method, Point, Protocol
from kcportal.record import fingerprint as fingerprints
from kcportal.record.fingerprint import always_hashed, fingerprint

# Given by `Protocol.fingerprint` of the first release. Evaluations and drafts are checked in tests/released.
RELEASED = "a9688ea0d0759afb3f5f55494e6c4f2819a394bb1dbb1af744cac1b93d5f099e"
RELEASED_FIELDS = """quantity unit artefact_types conditions questions components reporting corrections allowances
    method identical_sets linked_to links sealed prose"""


def test_a_protocol_keeps_its_released_fingerprint():
    link = Link(
        artefact_type="a", point="p", laboratory=UUID(int=1), d="1", u_random="2", weight="0.5", u_reference="3"
    )
    weighing = Protocol(
        quantity="mass",
        unit="g",
        artefact_types=(ArtefactType(key="a", name="Weight", points=(Point(key="p", label=""),)),),
        conditions=(Condition(key="t", name="Temperature"),),
        links=(link,),
    )
    assert weighing.fingerprint(RELEASED_FIELDS.split()) == RELEASED


@pytest.mark.parametrize(("default", "given"), [("", "2024"), (None, 0), (False, True), ((), ("a",)), ({}, {"a": 1})])
def test_a_new_field_counts_only_once_it_is_given(default, given, monkeypatch):
    monkeypatch.setattr(fingerprints, "_ALWAYS_HASHED", dict(fingerprints._ALWAYS_HASHED))
    fields = [(field.name, field.type, field.default) for field in structs.fields(Method)]
    wider = defstruct("Wider", [("new", object, default), *fields], kw_only=True)
    always_hashed(" ".join(fingerprints._ALWAYS_HASHED[protocol.Method]))(wider)

    assert fingerprint([wider(seed=3)]) == fingerprint([Method(seed=3)])
    assert fingerprint([wider(seed=3, new=given)]) != fingerprint([Method(seed=3)])


def test_the_order_of_new_fields_does_not_count():
    class One(Struct):
        a: int
        b: int

    class Other(Struct):
        b: int
        a: int

    assert fingerprint(One(a=1, b=2)) == fingerprint(Other(a=1, b=2)) != fingerprint(One(a=2, b=1))


def test_the_order_of_a_dict_counts_unless_keys_are_sorted():
    one, other = [{"a": 1, "b": 2}], [{"b": 2, "a": 1}]
    assert fingerprint(one) != fingerprint(other)
    assert fingerprint(one, sort_keys=True) == fingerprint(other, sort_keys=True)
