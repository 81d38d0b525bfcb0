from django.apps import AppConfig


class AssignmentConfig(AppConfig):
    name = "assignment"

    def ready(self) -> None:
        from assignment.services.bids import PROCEDURE
        from bidding.models import RoundKind
        from bidding.services.procedures import register

        register(RoundKind.ASSIGNMENT, PROCEDURE)
