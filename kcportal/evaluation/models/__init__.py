from .checks import Answer, Notice, Skip, Step
from .claim import Claim
from .decisions import Drop, Exclusion
from .evaluation import Evaluation, IssuedEvaluation, Run
from .questions import Question, Reply

__all__ = [
    "Answer",
    "Claim",
    "Drop",
    "Evaluation",
    "Exclusion",
    "IssuedEvaluation",
    "Notice",
    "Question",
    "Reply",
    "Run",
    "Skip",
    "Step",
]  # fmt: skip
