"""The steps of the protocol's editor, in order. A new protocol leads through the main ones only."""

from .artefacts import ArtefactsForm, PointsForm
from .base import StepForm
from .conditions import ConditionsForm
from .link import LinkForm
from .method import MethodForm
from .simple import AllowancesForm, FacilityQuestionsForm, ProseForm, QuantityForm, ReportingForm, SealForm

MAIN_STEPS: dict[str, type[StepForm]] = {
    "quantity": QuantityForm,
    "artefacts": ArtefactsForm,
    "points": PointsForm,
    "reporting": ReportingForm,
    "method": MethodForm,
}
OPTIONAL_STEPS: dict[str, type[StepForm]] = {
    "conditions": ConditionsForm,
    "questions": FacilityQuestionsForm,
    "allowances": AllowancesForm,
    "link": LinkForm,
    "seal": SealForm,
    "prose": ProseForm,
}
STEPS = MAIN_STEPS | OPTIONAL_STEPS
