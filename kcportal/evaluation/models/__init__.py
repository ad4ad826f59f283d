from .checks import Answer, Notice, Question, Reply, Skip, Step
from .decisions import Drop, Exclusion
from .evaluation import Claim, Evaluation, IssuedEvaluation, Run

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
]
