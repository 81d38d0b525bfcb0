from django.urls import include, path

from frontend import errors

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error

urlpatterns = [
    path("", include("frontend.accounts.urls")),
    path("auctions/<uuid:auction_id>/bid/", include("frontend.bidder.urls")),
    path("auctions/<uuid:auction_id>/audit/", include("frontend.regulator.urls")),
    path("auctions/<uuid:auction_id>/", include("frontend.public.urls")),
    path("auctions/", include("frontend.console.urls")),
    path("api/v1/", include("frontend.api.urls")),
]
