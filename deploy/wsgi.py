"""The web application. Each process must import this for itself, after any fork, since it starts a thread."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "deploy.settings")
application = get_wsgi_application()

from auction.services.pulses import start_pulse  # noqa: E402  (models need Django set up)

start_pulse("web")
