from django.urls import path

from .views import accounts, board, downloads, home, load, overview

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("new/", home.new, name="new"),
    path("load/", load.load, name="load"),
    path("c/<slug:slug>/protocol/technical-protocol.pdf", downloads.protocol_pdf, name="protocol-pdf"),
    path("c/<slug:slug>/", overview.overview, name="overview"),
    path("account/e-mail/<key>/", accounts.confirm_email, name="confirm_email"),
    path("people/<int:person_id>/deactivate/", accounts.deactivate, name="deactivate"),
    path("people/<int:person_id>/reactivate/", accounts.reactivate, name="reactivate"),
    path("people/coordinators/", accounts.without_coordinator, name="without_coordinator"),
    path("people/coordinators/<uuid:pk>/", accounts.appoint, name="appoint"),
    path("demo/", home.sign_in_as, name="demo"),
    path("c/<slug:slug>/board/", board.board, name="board"),
    path("c/<slug:slug>/archive/", downloads.export, name="export"),
]
