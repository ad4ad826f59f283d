"""The steps of the protocol's editor, in order."""

from .artefacts import ArtefactsForm, PointsForm
from .base import StepForm
from .conditions import ConditionsForm
from .link import LinkForm
from .method import MethodForm
from .simple import AllowancesForm, FacilityQuestionsForm, ProseForm, QuantityForm, ReportingForm, SealForm

STEPS: dict[str, type[StepForm]] = {
    "quantity": QuantityForm,
    "artefacts": ArtefactsForm,
    "points": PointsForm,
    "conditions": ConditionsForm,
    "questions": FacilityQuestionsForm,
    "reporting": ReportingForm,
    "allowances": AllowancesForm,
    "method": MethodForm,
    "link": LinkForm,
    "seal": SealForm,
    "prose": ProseForm,
}
