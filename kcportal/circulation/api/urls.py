from django.urls import path

from kcportal.comparisons.api.base import routes

from . import artefacts, forms, visits
from .routes import Routes, VisitChanges
from .samples import Samples

urlpatterns = [
    path("samples/", Samples.as_view(), name="samples"),
    path("routes/", Routes.as_view({"get": "retrieve", "post": "plan"}), name="routes"),
    path("routes/start/", Routes.as_view({"post": "start"}), name="routes-start"),
    *routes(set=("sets", artefacts.Sets), artefact=("artefacts", artefacts.Artefacts), visit=("visits", visits.Visits)),
    *routes(visit=("visits", VisitChanges)),
    path("visits/<uuid:pk>/form-b1/", forms.FormB1.as_view(), name="form-b1"),
    path("visits/<uuid:pk>/form-b2/", forms.FormB2.as_view(), name="form-b2"),
]
