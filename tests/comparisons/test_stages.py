from pathlib import Path

from kcportal.comparisons.stages import MOVES, Stage


def test_the_manuals_diagram_is_the_table_of_moves():
    arrows = [
        f'    {start}["{start.label}"] -->|{move}| {end}["{end.label}"]\n'
        for (start, end), move in MOVES.items()
        if end != Stage.ABANDONED
    ]

    manual = Path(__file__).parents[2] / "docs" / "architecture.md"
    assert "".join(["flowchart LR\n", *arrows, "```"]) in manual.read_text(encoding="utf-8")
