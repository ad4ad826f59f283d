"""The link to an earlier comparison: what each link laboratory brings, and its weight."""

import math

from kcportal.documents import Column, Paragraph, Section
from kcportal.findings import summary
from kcportal.findings.context import Findings
from kcportal.findings.layout import Field, table
from kcportal.findings.numbers import as_given, fixed, given_uncertainty, smallest
from kcportal.findings.words import name, number_column, phrase


def linking(findings: Findings) -> Section | None:
    e = findings.evaluation
    if (links := e.links) is None:
        return None
    scale = findings.scale_for(smallest(links.u_reference))
    measurands = list(zip(links.artefact, links.point, strict=True))
    places = {where: m for m, where in enumerate(e.measurands)}
    W = [
        e.link_weight[places[where], e.labs.index(lab)] if where in places and lab in e.labs else math.nan
        for where, lab in zip(measurands, links.lab, strict=True)
    ]
    given = {
        "`u_random`": links.u_random,
        "`u_stability`": links.u_stability,
        "`s`": links.s,
        "`u_ref`": links.u_reference,
    }
    fields: list[Field] = [
        (Column("Measurand"), [name(where) for where in measurands]),
        (Column("Laboratory"), links.lab),
        (number_column("`d_l`", scale), [as_given(d, scale) for d in links.d]),
        *((number_column(title, scale), [given_uncertainty(each, scale) for each in u]) for title, u in given.items()),
        (number_column("`w_l`"), [fixed(weight, 3) for weight in links.weight]),
        (number_column("`W_l`"), [fixed(weight, 3) or "not used" for weight in W]),
    ]
    caption = phrase(
        "What the link laboratories bring from {}, and their weights `W_l` here.", findings.earlier_comparison
    )
    return Section(
        "linking", "Linking", [Paragraph(summary.origin(findings)), table("link-table", caption, fields, stub=2)]
    )
