"""Sign-in, sessions and the browser's protections."""

from deploy.settings.site import BANDCLOCK_PRODUCTION

SECURITY_APPS: list[str] = []
SECURITY_MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BANDCLOCK_PRODUCTION
