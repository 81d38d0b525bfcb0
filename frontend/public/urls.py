from django.urls import path

from frontend.public import views

app_name = "public"
urlpatterns = [
    path("", views.home, name="home"),
    path("rules/", views.rules, name="rules"),
    path("lots/", views.lots, name="lots"),
    path("award.toml", views.award_file, name="award_file"),
    path("signatures/", views.signatures, name="signatures"),
    path("signatures/heads.json", views.heads_file, name="heads_file"),
    path("results/", views.results, name="results"),
    path("results/rounds/<uuid:round_id>/", views.round_page, name="round"),
    path("results/licences.csv", views.export, {"table": "licences"}, name="licences_file"),
    path("results/bids.csv", views.export, {"table": "bids"}, name="bids_file"),
    path("results/record.json", views.record, name="record"),
]
