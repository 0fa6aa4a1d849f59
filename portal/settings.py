"""Django's settings. What differs between installations comes from the environment: see docs/install.md."""

import os
from datetime import timedelta
from pathlib import Path

import dj_database_url
import django_stubs_ext
import fontpkg_inter
from csp.constants import NONE, SELF
from django.conf import global_settings

from portal import environment
from portal.api import settings as api
from portal.fetching.setup import read_setup
from portal.intake import caps
from portal.monitoring.log_settings import logging_settings

django_stubs_ext.monkeypatch()

# A wheel carries templates/ and static/ inside this package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent
_FILES = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
_LOOPBACK = ["127.0.0.1", "localhost", "[::1]"]
_HTTPS = os.environ.get("NOVATE_HTTPS") == "1" and not environment.is_demo()

DEMO = environment.is_demo()
DEBUG = os.environ.get("NOVATE_DEBUG") == "1"
SECRET_KEY = environment.secret_key()
ALLOWED_HOSTS = [host.strip() for host in os.environ.get("NOVATE_ALLOWED_HOSTS", "").split(",") if host.strip()]
if DEMO or not ALLOWED_HOSTS:
    ALLOWED_HOSTS = _LOOPBACK

INSTALLED_APPS = [
    "portal",
    "reports",
    "risk",
    "otc",
    "exchange",
    "clearing",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "csp",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pgtrigger",
    "rest_framework",
]
MIDDLEWARE = [
    "portal.monitoring.probes.ProbeMiddleware",
    "portal.monitoring.request_log.RequestLogMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "portal.intake.middleware.IntakeMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "portal.signing_in.middleware.SignInMiddleware",
    "portal.languages.choosing.LanguageMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
DATA_UPLOAD_MAX_MEMORY_SIZE = caps.MOST_BODY_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS, DATA_UPLOAD_MAX_NUMBER_FILES = caps.MOST_FIELDS, caps.MOST_FILES
ROOT_URLCONF = "portal.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_FILES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# State

DATABASES = {"default": dj_database_url.parse(environment.database_url(), conn_max_age=600, conn_health_checks=True)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
PGTRIGGER_INSTALL_ON_MIGRATE = False
MEDIA_ROOT = environment.data_folder() / "files"

# The archive of reports. Its key is read only by a process that signs, and is no setting that could be printed.

try:
    environment.given_signing_key()
    STORAGES = global_settings.STORAGES | {"default": environment.file_storage()}
except environment.BadSetting as error:
    raise SystemExit(f"novate: {error}") from None
READ_SIGNING_KEY = environment.signing_key

# Messages. Markets that share a Redis are kept apart by the names of their databases.

try:
    REDIS_URL = environment.redis_url()
except environment.BadSetting as error:
    raise SystemExit(f"novate: {error}") from None
REDIS_PREFIX = f"novate.{DATABASES['default']['NAME']}"
CHANNEL_LAYERS = {
    "default": {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [REDIS_URL], "prefix": REDIS_PREFIX},
    }
}
TICK_SECONDS = 2
CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://").replace("?db=", "?virtual_host=")
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "global_keyprefix": f"{REDIS_PREFIX}.",
    "socket_connect_timeout": 2,
    # The tick sends again whatever is lost. An acknowledgement that failed with Redis would keep its message's place
    # in the worker for good, and a worker with no place left never reads again.
    "ack_emulation": False,
}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = "Europe/Moscow"
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE = {
    name: {"task": f"portal.{name}", "schedule": TICK_SECONDS, "options": {"expires": 5 * TICK_SECONDS}}
    for name in (["tick", "simulate"] if DEMO else ["tick"])
}

# Letters. With no mail server they are only kept, to be read in the portal.

try:
    PUBLIC_URL, _MAIL = environment.public_url(), environment.mail_server()
except environment.BadSetting as error:
    raise SystemExit(f"novate: {error}") from None
SENDS_MAIL = _MAIL is not None
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if SENDS_MAIL else 'dummy'}.EmailBackend"
EMAIL_TIMEOUT = 10
if _MAIL:
    EMAIL_HOST, EMAIL_PORT, DEFAULT_FROM_EMAIL = _MAIL.host, _MAIL.port, _MAIL.sender
    EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _MAIL.user, _MAIL.password
    EMAIL_USE_TLS, EMAIL_USE_SSL = _MAIL.scheme == "smtp+starttls", _MAIL.scheme == "smtps"

# Market data

try:
    FETCHING = read_setup()
except environment.BadSetting as error:
    raise SystemExit(f"novate: {error}") from None

# Signing in

try:
    environment.proxies()
except environment.BadSetting as error:
    raise SystemExit(f"novate: {error}") from None
AUTH_USER_MODEL = "clearing.Login"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
# The first counts a login's failures from everywhere, so changing address gains a guesser nothing.
AXES_LOCKOUT_PARAMETERS = ["username", ["username", "ip_address"]]
AXES_DISABLE_ACCESS_LOG = True  # the portal keeps its own list of sign-ins
AXES_RESET_ON_SUCCESS = True
AXES_VERBOSE = False
SESSION_COOKIE_AGE = 16 * 60 * 60
# Cookies ignore ports, so the demo and a real market on one machine need different names.
SESSION_COOKIE_NAME = f"novate_{environment.market()}"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _HTTPS
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _HTTPS else None
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if _HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _HTTPS
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

# Pages

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ru", "Русский")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LANGUAGE_COOKIE_HTTPONLY, LANGUAGE_COOKIE_SAMESITE, LANGUAGE_COOKIE_SECURE = True, "Lax", _HTTPS
TIME_ZONE = "Europe/Moscow"
USE_TZ = True
FORMAT_MODULE_PATH = "portal.formats"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_FILES / "static", ("fonts", fontpkg_inter.ROOT / "files")]
WHITENOISE_USE_FINDERS = True

REST_FRAMEWORK = api.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api.SPECTACULAR_SETTINGS

# Logs and metrics

try:
    LOGGING = logging_settings()
    environment.metrics_token()
except environment.BadSetting as error:
    raise SystemExit(f"novate: {error}") from None
