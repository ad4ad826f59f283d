"""What the report says of lead and mercury in bottles that went one way."""

from kcportal.circulation.actions.samples import TypedTerms, set_homogeneity, set_transfer_terms
from kcportal.comparisons.actions.laboratories import edit_laboratory
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.building import content_of, entry
from kcportal.submissions.layout import layout_of
from kcportal.submissions.variants import NamedResult, with_results
from tests.documents.reading import pdf_pages
from tests.support.cast import make_cast
from tests.support.reports import generate
from tests.support.results import sign
from tests.support.samples import BOTTLES, LEAD, MERCURY, confirm, send_all, start_one_way

# By hand: the means are 1.011, 1.015 and 1.019, so M_between = 32e-6, M_within = 2e-6 and s_between² = 15e-6.
STUDY = [["H1", "1.010", "1.012"], ["H2", "1.014", "1.016"], ["H3", "1.018", "1.020"]]


def test_the_report_tells_of_the_samples_and_of_who_counts(db):
    cast = send_all(start_one_way(make_cast(BOTTLES), pilot_measures=True))
    confirm(cast)
    edit_laboratory(cast.coordinator, laboratory=cast.lab("BETA"), membership="associate")
    set_homogeneity(cast.pilot, measurand=LEAD, measurements=STUDY)
    set_transfer_terms(cast.pilot, terms=[TypedTerms(LEAD, u_stability="0.001"), TypedTerms(MERCURY, "0.6")])
    visit = cast.visit(1)
    [sheet] = layout_of(cast.comparison, visit).sheets
    methods = [NamedResult("IDMS", entry("1.021", "0.008"), counts=True), NamedResult("AAS", entry("1.06", "0.03"))]
    content = with_results(content_of(visit, {MERCURY: ("52.1", "1.4")}), sheet, sheet.points[0], methods)
    sign_results(cast.participant, visit=visit, content=content)
    sign(cast, 1, {LEAD: ("0.98", "0.02")}, set_name="2")
    sign(cast, 1, {LEAD: ("1.012", "0.010"), MERCURY: ("50.4", "1.1")}, set_name="3")

    text = " ".join(" ".join(pdf_pages(generate(cast).pdf.read())).split())
    for said in (
        "Participant (Associate)",
        "Each laboratory had its own samples",
        "The deadline for all results was 2025-05-06.",
        "ALPHA B-01 2025-01-06 2025-01-09",
        "Fish tissue, Lead 0.0039 Analysis of variance 0.001 0.0040 mg/kg",
        "Between samples 0.00006400 2 0.00003200 16.00 0.025",
        "Within samples 0.000006000 3 0.000002000",
        "The result of ALPHA that counts is by IDMS.",
        "ALPHA (AAS)",
        "BETA takes part as an Associate.",
        "BETA did not report this measurand.",
    ):
        assert said in text
    for untrue in ("departure", "Sent on", "as if the sets were one"):
        assert untrue not in text
