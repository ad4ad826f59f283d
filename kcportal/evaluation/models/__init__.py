from .decisions import Drop, Exclusion
from .evaluation import Evaluation, Run

__all__ = ["Drop", "Evaluation", "Exclusion", "Run"]
