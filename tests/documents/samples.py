"""Documents that use everything the model has."""

import datetime
import io

from PIL import Image

from kcportal.documents import (
    Code,
    Column,
    Document,
    Emphasis,
    Equation,
    Facts,
    Figure,
    GroupRow,
    Heading,
    Items,
    Marked,
    PageBreak,
    Paragraph,
    Prose,
    Ref,
    References,
    Section,
    Source,
    Strong,
    StrongRow,
    Symbol,
    Table,
)

DATE = datetime.date(2026, 3, 9)
MARKUP = '#panic("x") $a^2$ <b>&amp; = *bold* _it_ @ref \\n // {{ x }} -- "q"'
SCRIPTS = ["Лаборатория", "Εργαστήριο", "計量研究所", "측정연구원", "مختبر", "מעבדה", "มาตรวิทยา", "प्रयोगशाला", "🔬"]


def svg(label="Lab A"):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="300pt" height="60pt" viewBox="0 0 300 60">'
        '<path d="M0 50H300" stroke="#1f4e79"/>'
        f'<text x="10" y="30" style="font-size: 8px; font-family: \'DejaVu Sans\'">{label}</text></svg>'
    ).encode()


def photograph(kind="JPEG", mode="RGB", size=(300, 200), **options):
    saved = io.BytesIO()
    Image.new(mode, size, "steelblue").save(saved, kind, **options)
    return saved.getvalue()


def paper(*blocks, **fields):
    return Document(**{"title": "Receipt", "date": DATE, "title_page": False, "blocks": blocks} | fields)


def grid(rows, columns, **options):
    return Table(
        "grid",
        "Every value",
        [Column("Laboratory"), *(Column(f"P{column}", number=True) for column in range(columns))],
        [[f"Lab{row}", *(f"{row}.{column:04}" for column in range(columns))] for row in range(rows)],
        **options,
    )


RESULTS = Table(
    "results",
    ("Degrees of equivalence, in units of ", Symbol("10", sup="−4", italic=False)),
    [
        Column("Laboratory"),
        Column(Symbol("d", sub=Emphasis("i")), number=True, group="Equivalence"),
        Column(Symbol("U"), number=True, group="Equivalence"),
        Column(Symbol("E", sub="n"), number=True),
    ],
    [
        GroupRow("Filter A"),
        ["Lab A", "−0.125", "12.5", "0.01"],
        ["Lab B", "10.5", "3", Marked("3.50", "*")],
        GroupRow("Filter B"),
        ["Lab A", "—", "0.75", "0.20"],
        StrongRow(["Reference", "0", "1.25", ""]),
    ],
    notes=["* Excluded from the reference value."],
)
METHOD = [
    Paragraph(("The weights give ", Symbol("u", sub="ref", sup="2"), " by ", Ref("reference-uncertainty"), ":")),
    Equation("reference-value"),
    Equation("reference-uncertainty"),
    Paragraph(
        ("See ", Ref("results"), ", ", Ref("diagram"), ", ", Ref("budgets"), ", ", Ref("method"), " and ", Ref("gum"))
    ),
]
INTRODUCTION = [
    Prose("First line\r\nsecond line\n\n\nAnother paragraph"),
    Heading("Conditions"),
    Items(["Clean", (Strong("Dry"), " and ", Emphasis("cool"))]),
    Items(["Unpack", "Measure"], numbered=True),
    Facts([("Quantity", "Transmittance"), ("SHA-256", Code("0123456789abcdef" * 4))]),
]
FORMS = [
    Figure("diagram", "The facility", photograph(), "A monochromator"),
    Equation("reference-value"),
    PageBreak(),
    Facts([("Signature", "")], form=True),
    Table("blank", "", [Column("Point"), Column("Value", number=True)], [["500 nm", ""], ["", ""]], form=True),
]
REPORT = Document(
    title="Spectral regular transmittance",
    subtitle="Report of a key comparison",
    identifier="DEMO.PR-K6",
    version="Draft A-2",
    date=DATE,
    authors=["Pilot laboratory", "Link laboratory"],
    affiliations=["Lab A, Optics division"],
    abstract=[Paragraph("Two laboratories measured two filters.")],
    mark="Confidential draft",
    sections=[
        Section("introduction", "Introduction", INTRODUCTION),
        Section(
            "analysis",
            "Analysis",
            subsections=[
                Section("method", "Method", METHOD),
                Section("findings", "Findings", [RESULTS, Figure("graph", "Graph of equivalence", svg(), "All agree")]),
            ],
        ),
        Section("references", "References", [References([Source("gum", (Emphasis("Guide"), ", 2008."))])]),
        Section("budgets", "Budgets", subsections=[Section("lab-a", "Lab A", FORMS)], appendix=True),
    ],
)
