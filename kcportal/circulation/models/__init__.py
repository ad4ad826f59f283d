from .artefact import Artefact, Calibration, Set
from .forms import ConditionForm, Delay, Departure, Receipt
from .visit import Reminder, Visit

__all__ = ["Artefact", "Calibration", "ConditionForm", "Delay", "Departure", "Receipt", "Reminder", "Set", "Visit"]
