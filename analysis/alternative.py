"""A second evaluation of the same results, to set beside the official one."""

from analysis.engine import evaluate
from analysis.evaluation import Evaluation
from analysis.methods import METHODS
from analysis.options import Options


def evaluate_otherwise(official: Evaluation, options: Options) -> Evaluation:
    """The same results under other options, with no link, and with the other tables that still apply.

    Correlations are a fact about the results, so a method that cannot take them is refused, and does not ignore them.
    """
    assigned = official.assigned if METHODS[options.method].needs_assigned else None
    return evaluate(official.results, options, assigned=assigned, correlations=official.correlations)
