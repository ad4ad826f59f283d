from django.urls import path

from . import agreeing, editing, lifecycle, reading

urlpatterns = [
    path("protocol/", reading.in_force, name="protocol"),
    path("protocol/versions/<int:number>/", reading.version, name="protocol-version"),
    path("protocol/link-table.xlsx", reading.link_workbook, name="link-table"),
    path("protocol/edit/", editing.start, name="protocol-edit"),
    path("protocol/edit/<slug:step>/", editing.edit, name="protocol-step"),
    path("protocol/propose/", agreeing.propose, name="protocol-propose"),
    path("protocol/agreed/", agreeing.record_agreement, name="protocol-agreed"),
    path("protocol/discard/", agreeing.discard, name="protocol-discard"),
    path("protocol/rename/", lifecycle.rename, name="rename"),
    path("protocol/abandon/", lifecycle.abandon, name="abandon"),
]
