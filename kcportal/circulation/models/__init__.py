from .artefact import Artefact, Calibration, Set
from .forms import ConditionForm, Delay, Departure, Receipt
from .samples import AssignedValue, SampleStudy
from .visit import Reminder, Visit

__all__ = [
    "Artefact",
    "AssignedValue",
    "Calibration",
    "ConditionForm",
    "Delay",
    "Departure",
    "Receipt",
    "Reminder",
    "SampleStudy",
    "Set",
    "Visit",
]
