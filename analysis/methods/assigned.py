"""A reference value that is known from outside, for the measurand or for each sample.

A laboratory's x is compared with the mean of the assigned values A of its visits. If the share a of its visits had the
value A, then

    d = x − Σ a·A        u²(d) = u² + Σ a²·u²(A)        u²(d_i − d_j) = u_i² + u_j² + Σ (a_i − a_j)²·u²(A)

So an assigned value that two laboratories share drops out between them, and those of their own samples do not.
"""

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.assigned import Assigned
from analysis.methods.base import Method
from analysis.methods.by_set import SetFit, SetReference, SetSample, Unevaluable, least_squares, u_of_differences
from analysis.warning import WarningKind, WarningText


def fit(sample: SetSample, assigned: Assigned, rows: dict[str, int]) -> SetFit:
    """`rows` gives this measurand's rows of the table by their set."""
    for_any_set = rows.get("", -1)
    of_set = np.array([rows.get(name, for_any_set) for name in sample.sets])  # each set's row of the table, or −1
    if (of_set < 0).all():
        raise Unevaluable("The table of assigned values has no row for this measurand and its sets.")
    used = np.unique(of_set[of_set >= 0])
    value, u = assigned.value[used], assigned.u[used]

    # a has a row for each laboratory, and a column for each assigned value.
    share = sample.share_of_visits @ (of_set[sample.set, None] == used)
    lacks_value = of_set[sample.set] < 0  # for each entry
    known = ~sample.of_lab[:, lacks_value].any(axis=1)  # the laboratories whose sets all have an assigned value
    d = (share * (sample.x[:, None] - value)).sum(axis=1)
    noise = np.hstack([np.diag(sample.u), share * u])  # of d, from each independent source of error
    u_d = np.sqrt((noise**2).sum(axis=1))

    references, lacking = [], []
    for name, row in zip(sample.sets, of_set.tolist(), strict=True):
        if row >= 0:
            references.append(SetReference(name, float(assigned.value[row]), float(assigned.u[row])))
        else:
            lacking.append(name or "with no name")
    warnings = []
    if lacking:
        text = f"set {', '.join(lacking)} has no assigned value, so its results get no degree of equivalence"
        warnings.append(WarningText(text, WarningKind.SET_WITHOUT_REFERENCE))

    tested = sample.included & known
    # The error of one value that all share moves every d alike, and so has no part in their agreement.
    noise_between = noise if len(used) > 1 else np.diag(sample.u)
    return SetFit(
        references=references,
        is_common=len(used) == 1 and not lacking,
        lab_reference=np.where(known, share @ value, np.nan),
        d=np.where(known, d, np.nan),
        u_d=np.where(known, u_d, np.nan),
        u_bilateral=u_of_differences(noise),
        chi2=_chi_squared(d, noise_between, tested),
        dof=int(tested.sum()) - 1,
        warnings=warnings,
    )


def _chi_squared(d: Floats, noise: Floats, tested: Flags) -> float:
    """Whether the laboratories agree with each other: χ² of their d about its weighted mean."""
    if tested.sum() < 2:
        return np.nan
    covariance = noise[tested] @ noise[tested].T
    _, chi2 = least_squares(np.ones((len(covariance), 1)), covariance, d[tested])
    return chi2


METHOD = Method(
    name="assigned",
    title="Assigned value",
    explanation="Takes a value known from outside, as from weighing: one for the measurand, or one for each sample.",
    options=(),
    _fit=fit,
    by_set=True,
    needs_assigned=True,
    least_included=0,
)
