"""An evaluation in the form from which `kcportal.findings` makes tables and graphs."""

from collections import defaultdict

import analysis
from kcportal.findings import Calibration, Findings, History

from .context import Context, as_results


def findings_of(
    outcome: analysis.Evaluation,
    context: Context,
    *,
    alternative: analysis.Evaluation | None = None,
    bilateral: bool = False,
) -> Findings:
    return Findings(
        outcome,
        quantity=context.quantity,
        unit=context.unit,
        reasons={(one.artefact, one.point, one.lab): one.reason for one in context.exclusions},
        alternative=alternative,
        bilateral=bilateral,
        typed_values=context.typed_values,
        typed_u=context.typed_u,
        history=history_of(context),
        linked_to=context.linked_to,
    )


def history_of(context: Context) -> History:
    earlier = defaultdict(list)
    for one in context.earlier:
        earlier[one.artefact, one.point, one.set].append(Calibration(one.date, one.value, one.u))
    return History(context.pilot, dict(earlier), as_results(context.dropped_rows) if context.dropped_rows else None)
