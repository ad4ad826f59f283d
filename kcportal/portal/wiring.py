"""The functions of later apps that earlier apps call. `comparisons/later_apps.py` says why they are passed in."""

from kcportal.circulation.actions.amendments import (
    fit_sets_to_protocol,
    has_artefacts_without_pilot,
    has_twin_artefacts,
    refuse_to_orphan_artefacts,
    take_off_routes,
)
from kcportal.comparisons.later_apps import LaterApps
from kcportal.evaluation.actions.new_results import announce_if_all_signed, void_answers_on_old_results
from kcportal.evaluation.other_methods import advice_on_method
from kcportal.reports.actions.versions import start_draft_b
from kcportal.submissions.actions.amendments import refuse_to_orphan_results, refuse_unknown_corrections
from kcportal.submissions.actions.proposals import apply_agreed_change

LATER_APPS = LaterApps(
    refuse_to_orphan_artefacts=refuse_to_orphan_artefacts,
    fit_sets_to_protocol=fit_sets_to_protocol,
    take_off_routes=take_off_routes,
    has_twin_artefacts=has_twin_artefacts,
    has_artefacts_without_pilot=has_artefacts_without_pilot,
    refuse_unknown_corrections=refuse_unknown_corrections,
    refuse_to_orphan_results=refuse_to_orphan_results,
    apply_agreed_change=apply_agreed_change,
    announce_if_all_signed=announce_if_all_signed,
    void_answers_on_old_results=void_answers_on_old_results,
    advice_on_method=advice_on_method,
    start_draft_b=start_draft_b,
)
