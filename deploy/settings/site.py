"""What this installation is: its address, keys, templates, static files and logs."""

from urllib.parse import urlsplit

from deploy import environment as _env
from deploy.keys import load_key as _load_key

BANDCLOCK_PRODUCTION = _env.flag("BANDCLOCK_PRODUCTION")
BANDCLOCK_DATA_DIR = _env.data_folder()
BANDCLOCK_BASE_URL = (
    (
        _env.url("BANDCLOCK_BASE_URL", ("https",))
        if BANDCLOCK_PRODUCTION
        else _env.url("BANDCLOCK_BASE_URL", ("http", "https"), "http://127.0.0.1:8000")
    )
    .geturl()
    .rstrip("/")
)
BANDCLOCK_SOLVER_THREADS = _env.number("BANDCLOCK_SOLVER_THREADS", _env.cores())
BANDCLOCK_SOLVER_MEMORY_MB = _env.number("BANDCLOCK_SOLVER_MEMORY_MB", 1024)
BANDCLOCK_MASTER_KEY = _load_key(BANDCLOCK_DATA_DIR, "master")
SECRET_KEY = _load_key(BANDCLOCK_DATA_DIR, "secret")

_base = urlsplit(BANDCLOCK_BASE_URL)
if not _base.hostname or _base.path or _base.query:
    raise _env.CannotRun("BANDCLOCK_BASE_URL must be a host with no path, such as https://auction.example.org.")

DEBUG = False
ALLOWED_HOSTS = [f"[{_base.hostname}]" if ":" in _base.hostname else _base.hostname]
if not BANDCLOCK_PRODUCTION:
    ALLOWED_HOSTS += ["localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [BANDCLOCK_BASE_URL]

ROOT_URLCONF = "deploy.urls"
WSGI_APPLICATION = "deploy.wsgi.application"
AUTH_USER_MODEL = "auction.User"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"
USE_I18N = False
USE_TZ = True

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "frontend.access.page_context",
            ],
            "builtins": ["frontend.templatetags.components", "frontend.templatetags.figures"],
        },
    }
]
FORM_RENDERER = "frontend.forms.Renderer"

# WhiteNoise serves the apps' own static folders, so an installation has no collecting step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "deploy.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {
        "handlers": ["stderr"],
        "level": _env.choice(
            "BANDCLOCK_LOG_LEVEL", "info" if BANDCLOCK_PRODUCTION else "warning", ("debug", "info", "warning", "error")
        ).upper(),
    },
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "axes": {"level": "WARNING"},
        # Each request has its own line already; only failures add anything.
        "django.request": {"level": "ERROR"},
    },
}
