"""The statistics of a measurement comparison: arrays in, frozen results out. It needs only numpy and scipy.

>>> import analysis
>>> results = analysis.Results(
...     lab=["VNIIOFI", "PTB", "Ukrmetrteststandart", "GUM"],  # COOMET.PR-S2, plate PZ07028
...     value=[29.75724, 29.75721, 29.75440, 29.755],
...     u=[0.488e-3, 0.260e-3, 1.95e-3, 2.112e-3],
... )
>>> evaluation = analysis.evaluate(results, analysis.Options(method="cutoff-mean"))
>>> analysis.rounded(evaluation.reference[0], 2 * evaluation.u_reference[0])
('29.75712', '0.00048')
>>> for lab, d, U in zip(evaluation.labs, evaluation.d[0], evaluation.U[0]):
...     print(lab, *analysis.rounded(d, U))
VNIIOFI 0.00012 0.00071
PTB 0.00009 0.00042
Ukrmetrteststandart -0.0027 0.0038
GUM -0.0021 0.0042

What this module exports is the public interface; docs/methods.md gives every formula.
"""

from analysis.assigned import Assigned
from analysis.budgets import Budget, Component, check_total, combine, correlated_part
from analysis.cmc import CmcSupport, cmc_support
from analysis.corrections import (
    Correction,
    correct_quartz_temperature,
    correct_quartz_wavelength,
    correct_temperature,
    correct_to_normal_air,
)
from analysis.correlations import Correlations
from analysis.drift import DriftCurve, pilot_drift
from analysis.engine import evaluate, evaluate_otherwise
from analysis.errors import AnalysisError
from analysis.evaluation import Bilateral, Evaluation
from analysis.guidance import Guide, guide
from analysis.links import Links
from analysis.methods import METHODS, Method
from analysis.methods.by_set import SetReference
from analysis.options import Options
from analysis.progress import reporting_progress
from analysis.results import Results
from analysis.rounding import decimal_places, rounded
from analysis.series import Series, Stability, pilot_stability, relative_data

__all__ = [
    "METHODS",
    "AnalysisError",
    "Assigned",
    "Bilateral",
    "Budget",
    "CmcSupport",
    "Component",
    "Correction",
    "Correlations",
    "DriftCurve",
    "Evaluation",
    "Guide",
    "Links",
    "Method",
    "Options",
    "Results",
    "Series",
    "SetReference",
    "Stability",
    "check_total",
    "cmc_support",
    "combine",
    "correct_quartz_temperature",
    "correct_quartz_wavelength",
    "correct_temperature",
    "correct_to_normal_air",
    "correlated_part",
    "decimal_places",
    "evaluate",
    "evaluate_otherwise",
    "guide",
    "pilot_drift",
    "pilot_stability",
    "relative_data",
    "reporting_progress",
    "rounded",
]
