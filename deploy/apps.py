from django.apps import AppConfig


class DeployConfig(AppConfig):
    name = "deploy"

    def ready(self) -> None:
        from deploy.celery import app

        # Shared tasks then find this app from every thread.
        app.set_default()
