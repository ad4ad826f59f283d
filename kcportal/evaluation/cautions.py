"""What an evaluation warns of, each with the way to mend it. Only for those who see all results."""

from collections.abc import Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.urls import reverse
from msgspec.structs import replace

import analysis
from analysis.columns import describe_all
from analysis.drift import significant_among
from analysis.warning import WarningKind, WarningText
from kcportal.comparisons.models import Comparison
from kcportal.record.fields import as_results
from kcportal.submissions.results import SignedTable

from .inputs import Inputs, current_inputs, frozen_outcome


class Caution(NamedTuple):
    text: str
    remedy: str
    link: str  # the words of a link to the page on which that is done
    url: str


class RemedyPage(NamedTuple):
    link: str  # the words of a link to it
    route: str
    arguments: tuple[str, ...] = ()  # after the comparison's slug


METHOD = RemedyPage("Open the protocol's analysis", "comparisons:protocol-step", ("method",))
LINK = RemedyPage("Open the link table", "comparisons:protocol-step", ("link",))
RESULTS = RemedyPage("Open the results", "submissions:index")
ROUTES = RemedyPage("Open the schedule", "circulation:routes")
AMEND = "Once the protocol is agreed, that takes an amendment."
ANOTHER_VISIT = "Add a visit to the pilot to that route, or leave it: the report then says so."
STATE_TYPE_A = "The pilot signs a correction of its results, with their Type A uncertainty."
CHECK_LINKS = f"Check the link table against the earlier report. {AMEND}"
# The remedy for each kind of warning, and where that is done.
REMEDIES = {
    WarningKind.NO_RANDOM_PART: (STATE_TYPE_A, RESULTS),
    WarningKind.IGNORED_SLOPE: (f"Choose a drift under Analysis. {AMEND}", METHOD),
    WarningKind.SET_WITHOUT_PILOT: ("Add a visit to the pilot, or choose generalised least squares.", METHOD),
    WarningKind.UNUSED_CORRELATION: (f"Remove it from the protocol. {AMEND}", METHOD),
    WarningKind.EXTRAPOLATED: (f"Have that laboratory check its date. {ANOTHER_VISIT}", RESULTS),
    WarningKind.NO_SCATTER: (ANOTHER_VISIT, ROUTES),
    WarningKind.PILOT_ON_ONE_SIDE: (ANOTHER_VISIT, ROUTES),
    WarningKind.SET_APART: ("Add a visit to a laboratory that measures another set too.", ROUTES),
    WarningKind.UNUSED_LINK: (CHECK_LINKS, LINK),
    WarningKind.LINKS_DISAGREE: (CHECK_LINKS, LINK),
}
OTHERWISE = "Have the laboratory check its results, or leave it: the report then says so.", RESULTS


def cautions(comparison: Comparison, inputs: Inputs, outcome: analysis.Evaluation) -> list[Caution]:
    """Those of an evaluation. `inputs` are the comparison's present ones."""
    found = []
    for warning in (*outcome.warnings, *_slope_over_the_schedule(inputs, outcome)):
        remedy, page = REMEDIES.get(warning.kind, OTHERWISE)
        url = reverse(page.route, args=[comparison.slug, *page.arguments])
        found.append(Caution(warning, remedy, page.link, url))
    return found


def present_cautions(comparison: Comparison, tables: Sequence[SignedTable] | None = None) -> list[Caution]:
    """Those of the results as they are now. A quick trial stands in only until an evaluation of them is kept."""
    inputs = current_inputs(comparison, tables)
    outcome = frozen_outcome(comparison, inputs)
    if outcome is None:
        try:
            outcome = inputs.evaluate() if inputs.link_rows else inputs.trial()
        except ValidationError:
            return []  # the Evaluation page says why nothing can be evaluated
    return cautions(comparison, inputs, outcome)


def _slope_over_the_schedule(inputs: Inputs, outcome: analysis.Evaluation) -> list[WarningText]:
    """Where the protocol asked for no dates, the middle of each visit still shows a drift that nobody foresaw."""
    if any(outcome.results.date):
        return []
    pilot, rows = inputs.snapshot.pilot, []
    for row, visit_date in zip(inputs.rows, inputs.visit_dates, strict=True):
        if row.lab == pilot and "variant" not in row.extras:
            rows.append(replace(row, extras=row.extras | {"date": visit_date}))
    if len(rows) < 2:
        return []
    curves = significant_among(analysis.pilot_drift(as_results(rows), pilot))
    if not curves:
        return []
    where = describe_all(list(dict.fromkeys((curve.artefact, curve.point) for curve in curves)))
    text = (
        f"The values of {pilot} have a significant slope over the dates of its visits for {where}, "
        "and this evaluation fits no drift."
    )
    return [WarningText(text, WarningKind.IGNORED_SLOPE)]
