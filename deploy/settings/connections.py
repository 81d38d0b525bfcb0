"""The servers that Bandclock talks to: PostgreSQL, Redis and the mail relay."""

from urllib.parse import unquote as _unquote

from psycopg import ProgrammingError as _ProgrammingError
from psycopg.conninfo import conninfo_to_dict as _conninfo_to_dict

from deploy import environment as _env
from deploy.servers.record import embedded_url as _embedded_url

_folder = _env.data_folder()

BANDCLOCK_DATABASE_URL = _env.text("DATABASE_URL") or _embedded_url(_folder, "DATABASE_URL")
try:
    _database = _conninfo_to_dict(BANDCLOCK_DATABASE_URL)
except _ProgrammingError:
    _database = {}
if not _database.get("dbname"):
    raise _env.CannotRun("DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:PORT/DATABASE.")

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": _database.pop("dbname"),
        **{key.upper(): _database.pop(key, "") for key in ("user", "password", "host", "port")},
        # Each thread keeps a session of its own, as advisory locks need, and tests it before each request or task.
        "CONN_MAX_AGE": None,
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {
            "application_name": "bandclock",
            "connect_timeout": 5,
            # A machine that vanishes says no goodbye. Each end notices in seconds, and the server frees its locks.
            "keepalives_idle": 5,
            "keepalives_interval": 2,
            "keepalives_count": 3,
            "tcp_user_timeout": 15_000,
            "options": "-c tcp_keepalives_idle=5 -c tcp_keepalives_interval=2 -c tcp_keepalives_count=3",
            **_database,
        },
    }
}

_redis = _env.text("REDIS_URL") or _embedded_url(_folder, "REDIS_URL")
_env.url("REDIS_URL", ("redis", "rediss", "unix"), _redis)
BANDCLOCK_REDIS_URL = _redis
BANDCLOCK_REDELIVERY_SECONDS = _env.number("BANDCLOCK_REDELIVERY_SECONDS", 3600)

# No page depends on Redis, so that bidding goes on without it.
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}

DEFAULT_FROM_EMAIL = _env.text("BANDCLOCK_MAIL_FROM", "bandclock@localhost")
if _env.text("BANDCLOCK_MAIL_URL"):
    _mail = _env.url("BANDCLOCK_MAIL_URL", ("smtp", "smtp+tls", "smtps"))
    EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    EMAIL_HOST = _mail.hostname
    EMAIL_PORT = _mail.port or {"smtp": 25, "smtp+tls": 587, "smtps": 465}[_mail.scheme]
    EMAIL_HOST_USER = _unquote(_mail.username or "")
    EMAIL_HOST_PASSWORD = _unquote(_mail.password or "")
    EMAIL_USE_TLS = _mail.scheme == "smtp+tls"
    EMAIL_USE_SSL = _mail.scheme == "smtps"
    EMAIL_TIMEOUT = 10
else:
    # Messages carry single-use links, so they go to the private folder and never to the log.
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = _folder / "mail"
    EMAIL_HOST = ""
