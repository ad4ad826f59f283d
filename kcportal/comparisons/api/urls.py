from django.urls import path

from . import ballots, people, protocol, records
from .base import routes

urlpatterns = [
    path("protocol/", protocol.ProtocolInForce.as_view(), name="protocol"),
    *routes(
        protocol=("protocol-versions", protocol.ProtocolVersions),
        withdrawn=("withdrawn-measurands", protocol.WithdrawnMeasurands),
        laboratory=("laboratories", people.Laboratories),
        member=("members", people.Members),
        ballot=("ballots", ballots.Ballots),
        event=("history", records.Events),
    ),
    path("files/<uuid:pk>/", records.File.as_view(), name="file"),
]
