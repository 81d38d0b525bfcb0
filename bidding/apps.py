from django.apps import AppConfig


class BiddingConfig(AppConfig):
    name = "bidding"

    def ready(self) -> None:
        from bidding.models import RoundKind
        from bidding.services import clock, procedures, supplementary

        procedures.register(RoundKind.CLOCK, clock.PROCEDURE)
        procedures.register(RoundKind.SUPPLEMENTARY, supplementary.PROCEDURE)
