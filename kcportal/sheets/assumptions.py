"""What a file may leave open, and the answers by which its sender settles it."""

from collections.abc import Mapping

from .problems import Problem, SheetError
from .text import quoted

# Each name with its possible answers. One with none takes any text. docs/file-formats.md explains them.
ASSUMPTIONS: dict[str, tuple[str, ...]] = {
    "k": (),
    "unit": (),
    "ratio": ("relative", "absolute"),
    "percent": ("cells",),
    "relative": ("result", "point"),
    "decimal": ("comma", "point"),
    "commas": ("separators",),
    "digits": ("offset",),
    "across": ("lab", "point", "artefact"),
    "titles": ("artefact", "point", "set", "lab", "ignored"),
    "sheets": ("together",),
    "remarks": ("ignored",),
    "summaries": ("labs",),
    "marks": ("kept", "excluded"),
    "status": ("ignored",),
    "hidden": ("read",),
    "blank": ("excluded",),
    "visits": ("included",),
}


def check_answers(assume: Mapping[str, str]) -> None:
    """Raise SheetError for a name or an answer that is not known, since ignoring it would misread the file."""
    problems = []
    for name, answer in assume.items():
        if name not in ASSUMPTIONS:
            problems.append(Problem(f"{quoted(name)} cannot be assumed. Use one of {', '.join(ASSUMPTIONS)}."))
        elif ASSUMPTIONS[name] and answer not in ASSUMPTIONS[name]:
            problems.append(Problem(f"{quoted(answer)} is no answer for {name}. Use {' or '.join(ASSUMPTIONS[name])}."))
    if problems:
        raise SheetError(problems)
