"""The real settings, with quick password hashing and logs that show an exception's text."""

from deploy.settings import *  # noqa: F403
from deploy.settings import LOGGING

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
LOGGING["formatters"]["json"] = {"format": "%(asctime)s %(process)d %(levelname)s %(name)s %(message)s"}
