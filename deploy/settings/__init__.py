"""Django's settings, all from the environment. docs/deployment.md lists the variables."""

from deploy.settings.api import *  # noqa: F403
from deploy.settings.api import API_APPS
from deploy.settings.connections import *  # noqa: F403
from deploy.settings.security import *  # noqa: F403
from deploy.settings.security import SECURITY_APPS, SECURITY_MIDDLEWARE
from deploy.settings.site import *  # noqa: F403

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "auction",
    "bidding",
    "assignment",
    "frontend",
    "deploy",
    *SECURITY_APPS,
    *API_APPS,
]
INSTALLED_APPS = list(dict.fromkeys(INSTALLED_APPS))
MIDDLEWARE = ["frontend.health.answer_probes", "deploy.logs.log_requests", *SECURITY_MIDDLEWARE]
