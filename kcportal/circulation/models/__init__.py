from .artefact import Artefact, Calibration, Set
from .visit import Visit

__all__ = ["Artefact", "Calibration", "Set", "Visit"]
