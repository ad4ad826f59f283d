"""The stages of a comparison, and the moves between them."""

from django.db import models


class Stage(models.TextChoices):
    PLANNING = "planning", "Planning"
    MEASURING = "measuring", "Measuring"
    PRE_DRAFT_A = "pre-draft-a", "Pre-Draft A"
    DRAFT_A = "draft-a", "Draft A"
    DRAFT_B = "draft-b", "Draft B"
    FINAL = "final", "Final"
    ABANDONED = "abandoned", "Abandoned"


ENDED = (Stage.FINAL, Stage.ABANDONED)

MOVES: dict[tuple[Stage, Stage], str] = {
    (Stage.PLANNING, Stage.MEASURING): "The measurements start",
    (Stage.MEASURING, Stage.PRE_DRAFT_A): "The checks before Draft A start",
    (Stage.PRE_DRAFT_A, Stage.MEASURING): "The measurements are reopened",
    (Stage.PRE_DRAFT_A, Stage.DRAFT_A): "Draft A is issued",
    (Stage.DRAFT_A, Stage.DRAFT_B): "Draft A is agreed",
    (Stage.DRAFT_B, Stage.FINAL): "Draft B is approved",
    **{(stage, Stage.ABANDONED): "The comparison is abandoned" for stage in Stage if stage not in ENDED},
}
