from .artefact import Artefact, Calibration, Set
from .forms import ConditionForm, Delay, Departure, Receipt
from .visit import Visit

__all__ = ["Artefact", "Calibration", "ConditionForm", "Delay", "Departure", "Receipt", "Set", "Visit"]
