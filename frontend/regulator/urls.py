from django.urls import path

from frontend.regulator import log, tokens, verifying

app_name = "regulator"
urlpatterns = [
    path("", verifying.home, name="home"),
    path("verifications/<uuid:verification_id>/", verifying.result, name="verification"),
    path("verifications/<uuid:verification_id>/state/", verifying.state, name="verification_state"),
    path("log/", log.entries, name="log"),
    path("log/<int:seq>/", log.entry, name="entry"),
    path("record/", log.record, name="record"),
    path("tokens/", tokens.manage, name="tokens"),
    path("tokens/<uuid:token_id>/revoke/", tokens.revoke, name="revoke_token"),
    path("reads/", tokens.reads, name="reads"),
]
