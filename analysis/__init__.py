"""The statistics of a measurement comparison."""

from analysis.errors import AnalysisError
from analysis.evaluation import Bilateral, Evaluation
from analysis.links import Links
from analysis.methods import METHODS, Method
from analysis.options import Options
from analysis.results import Results

__all__ = ["METHODS", "AnalysisError", "Bilateral", "Evaluation", "Links", "Method", "Options", "Results"]
