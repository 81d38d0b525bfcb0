from django.urls import URLPattern, include, path

app_name = "console"
_of_one_auction: list[URLPattern] = []
urlpatterns = [path("<uuid:auction_id>/console/", include(_of_one_auction))]
