from django.urls import path

from . import ballots, invitations, people, protocol, records
from .base import routes

urlpatterns = [
    path("protocol/", protocol.ProtocolInForce.as_view(), name="protocol"),
    path(
        "protocol/latest/", protocol.LatestProtocol.as_view({"get": "retrieve", "post": "edit"}), name="protocol-latest"
    ),
    path("protocol/latest/propose/", protocol.LatestProtocol.as_view({"post": "propose"}), name="protocol-propose"),
    path(
        "protocol/latest/agreed/", protocol.LatestProtocol.as_view({"post": "record_agreement"}), name="protocol-agreed"
    ),
    path("protocol/latest/discard/", protocol.LatestProtocol.as_view({"post": "discard"}), name="protocol-discard"),
    *routes(
        protocol=("protocol-versions", protocol.ProtocolVersions),
        withdrawn=("withdrawn-measurands", protocol.WithdrawnMeasurands),
        laboratory=("laboratories", people.Laboratories),
        member=("members", people.Members),
        invitation=("invitations", invitations.Invitations),
        ballot=("ballots", ballots.Ballots),
        event=("history", records.Events),
    ),
    path("files/<uuid:pk>/", records.AttachmentFile.as_view(), name="file"),
]
