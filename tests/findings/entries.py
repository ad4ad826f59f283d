"""Every way in which a method can be described."""

from analysis import METHODS, Options
from analysis.options import OPTIONS
from kcportal.documents import Equation
from kcportal.findings.estimators import estimator
from tests.analysis.tables import ABSOLUTE, NEEDED


def variants(method):
    """The method's options as they are by default, and with each of its switches and choices in turn."""
    plain = {"method": method, **NEEDED.get(method, {})}
    yield plain
    for name in METHODS[method].options:
        for value in [True] if OPTIONS[name].kind is bool else OPTIONS[name].answers:
            yield plain | {name: value}


def equations_of_every_method():
    for method in METHODS:
        reduction = {} if METHODS[method].by_set else ABSOLUTE
        for options in variants(method):
            for entry in (estimator(Options(**options)), estimator(Options(**options, **reduction), correlated=True)):
                blocks = [*entry.reference, *entry.test, *entry.degrees, *entry.bilateral]
                yield from (block for block in blocks if isinstance(block, Equation))
