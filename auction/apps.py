from django.apps import AppConfig


class AuctionConfig(AppConfig):
    name = "auction"
    default_auto_field = "django.db.models.BigAutoField"
