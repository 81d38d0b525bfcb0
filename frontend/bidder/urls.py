from django.urls import URLPattern

app_name = "bidder"
urlpatterns: list[URLPattern] = []
