from django.urls import path

from kcportal.comparisons.api.base import routes

from . import bilateral, correspondence, decisions, equivalence, evaluations, jobs, relative
from .checks import Checks

urlpatterns = [
    path("checks/", Checks.as_view({"get": "retrieve"}), name="checks"),
    path("checks/start/", Checks.as_view({"post": "start"}), name="checks-start"),
    path("checks/confirm/", Checks.as_view({"post": "confirm"}), name="checks-confirm"),
    path("checks/review/", Checks.as_view({"post": "review"}), name="checks-review"),
    path("checks/finish/", Checks.as_view({"post": "finish"}), name="checks-finish"),
    *routes(
        question=("questions", correspondence.Questions),
        series=("relative-data", relative.RelativeData),
        notice=("notices", correspondence.Notices),
        exclusion=("exclusions", decisions.Exclusions),
        drop=("drops", decisions.Drops),
        evaluation=("evaluations", evaluations.Evaluations),
    ),
    path("evaluations/<uuid:pk>/measurands/", evaluations.Measurands.as_view(), name="evaluation-measurands"),
    path("evaluations/<uuid:pk>/bilateral/", bilateral.BilateralTables.as_view(), name="evaluation-bilateral"),
    path("laboratories/<uuid:pk>/equivalence/", equivalence.Equivalence.as_view(), name="equivalence"),
    *routes(job=("jobs", jobs.Jobs)),
]
