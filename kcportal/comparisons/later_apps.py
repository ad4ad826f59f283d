"""What the actions of `comparisons` and `submissions` need from the apps that come after them.

Imports run one way, so these actions cannot import such a function. `portal/wiring.py`, which may import every app,
passes them in once at start-up. The action then calls each by its own name, in its own transaction:

    later_apps().refuse_to_orphan_results(actor, protocol)

A search for the name finds the call and the function. No caller of the action has anything to remember.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from django.core.exceptions import ImproperlyConfigured

from .access import Actor
from .models import Ballot, Comparison, Laboratory
from .protocol import Protocol


class MethodAdvice(NamedTuple):
    """What the guide says of the results, for the step in which the method is chosen."""

    lines: list[tuple[str, str, str]]  # the measurands, what the tests found, and the title of any method suggested
    caution: str


@dataclass(frozen=True, kw_only=True)
class LaterApps:
    """Each field is one function, and bears its name. None has a default, so none can be left out."""

    # circulation/actions/amendments.py
    refuse_to_orphan_artefacts: Callable[[Actor, Protocol], None]
    fit_sets_to_protocol: Callable[[Actor], None]
    take_off_routes: Callable[[Actor, Laboratory], None]
    has_twin_artefacts: Callable[[Comparison], bool]
    has_artefacts_without_pilot: Callable[[Comparison], bool]

    # submissions/actions/amendments.py and proposals.py
    refuse_unknown_corrections: Callable[[Protocol], None]
    refuse_to_orphan_results: Callable[[Actor, Protocol], None]
    apply_agreed_change: Callable[[Actor, Ballot], None]

    # evaluation/actions/new_results.py
    announce_if_all_signed: Callable[[Comparison], None]
    void_answers_on_old_results: Callable[[Actor, Laboratory], None]

    # evaluation/other_methods.py
    advice_on_method: Callable[[Actor], MethodAdvice | None]

    # reports/actions/versions.py
    start_draft_b: Callable[[Actor], None]


_passed_in: LaterApps | None = None


def pass_in(functions: LaterApps) -> None:
    global _passed_in
    _passed_in = functions


def later_apps() -> LaterApps:
    """Without them an action fails, and never goes ahead unchecked."""
    if _passed_in is None:
        raise ImproperlyConfigured("kcportal.portal must be in INSTALLED_APPS: it connects the apps.")
    return _passed_in
