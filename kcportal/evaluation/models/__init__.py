from .checks import Answer, Notice, Skip, Step
from .claim import Claim
from .decisions import Drop, Exclusion
from .evaluation import Evaluation, Release, Run
from .questions import Question, Reply

__all__ = [
    "Answer", "Claim", "Drop", "Evaluation", "Exclusion", "Notice", "Question", "Release", "Reply", "Run", "Skip",
    "Step",
]  # fmt: skip
