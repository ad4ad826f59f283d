"""Django's settings. What a site may change comes from the environment, and is listed in docs/deployment.md."""

from pathlib import Path
from urllib.parse import urlsplit

from kcportal import home
from kcportal.settings import environment
from kcportal.settings.api import *  # noqa: F403
from kcportal.settings.sign_in import *  # noqa: F403
from kcportal.settings.sign_in import OIDC_ISSUER

HOME = home.make_data_folder()
SECRET_KEY = environment.text("KCPORTAL_SECRET_KEY") or home.secret_key(HOME)
TWO_FACTOR_KEYS = home.two_factor_keys(HOME)
DEBUG = False
DEMO = False

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "kcportal.jobs",
    "kcportal.accounts",
    "kcportal.comparisons",
    "kcportal.circulation",
    "kcportal.submissions",
    "kcportal.evaluation",
    "kcportal.reports",
    "kcportal.portal",
]
if OIDC_ISSUER:
    INSTALLED_APPS.append("allauth.socialaccount.providers.openid_connect")

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "kcportal.web.middleware.never_cache",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "kcportal.web.middleware.refuse_nul",
    "allauth.account.middleware.AccountMiddleware",
    "kcportal.web.resume.SignInRequiredMiddleware",
    "kcportal.accounts.sessions.TwoFactorRequiredMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

ROOT_URLCONF = "kcportal.urls"
WSGI_APPLICATION = "kcportal.wsgi.application"
LANGUAGE_CODE = "en-gb"
USE_I18N = False  # Nothing is translated, and every link and label would ask for the current language.
TIME_ZONE = "UTC"

# Address

# Every route starts with SITE_PATH, so a whole link is SITE_URL and a route's path.
SITE_URL, SITE_PATH = environment.site_url(default=home.local_address(HOME))
_site = urlsplit(SITE_URL)
_https = _site.scheme == "https"
# Loopback is for health checks. Links in mail are made from SITE_URL, never from a request's Host header.
ALLOWED_HOSTS = [str(_site.hostname), "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _https
SECURE_REDIRECT_EXEMPT = [r"(^|/)health/?$"]
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _https else None
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
LOGIN_REDIRECT_URL = SESSION_COOKIE_PATH = CSRF_COOKIE_PATH = SITE_PATH
if SITE_PATH != "/":
    # The host is shared with other sites. They get no cookie of ours, and HSTS is for the host's owner to decide.
    MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
    SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "kcportal_session", "kcportal_csrf"
    SECURE_HSTS_SECONDS = 0
    SILENCED_SYSTEM_CHECKS = ["security.W004"]
# Rate limits count by the address that this many proxies report. The portal does no TLS, so HTTPS means one.
ALLAUTH_TRUSTED_PROXY_COUNT = PROXY_COUNT = environment.whole_number("KCPORTAL_PROXIES", 1 if _https else 0)

# Data

DATABASES = {"default": environment.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# In the database, so that every process counts the same sign-in attempts, with or without Redis.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}
# No address serves this folder: a view hands out a file after it has checked who asks.
MEDIA_ROOT = HOME / "files"
# The grid of results posts a field for every cell.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20
LARGEST_REQUEST = 200 * 2**20  # bytes, with its files

# Pages

_package = Path(__file__).resolve().parent.parent
# The wheel holds templates/ and static/ inside the package; the checkout has them beside it.
_assets = _package if (_package / "templates").is_dir() else _package.parent
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["kcportal.web.tags"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "kcportal.web.tags.site",
                "kcportal.comparisons.guards.context",
                "kcportal.portal.navigation.context",
            ],
        },
    }
]
FORM_RENDERER = "kcportal.web.renderer.PortalRenderer"
FORMAT_MODULE_PATH = "kcportal.web.formats"
CSRF_FAILURE_VIEW = "kcportal.web.resume.csrf_failure"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
STATIC_URL = f"{SITE_PATH}static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True

# Logs

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "kcportal.logs.DiscreetFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "celery.apps.worker": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "django.server": {"handlers": [], "propagate": True},
        "gunicorn.error": {"handlers": [], "propagate": True},
        "waitress.queue": {"level": "ERROR"},
    },
}

# Jobs and mail

REDIS_URL = environment.redis_url()
JOB_LEASE_SECONDS = environment.whole_number("KCPORTAL_JOB_LEASE", 30, least=1)
RETRY_SECONDS = environment.whole_number("KCPORTAL_RETRY_DELAY", 5)

_smtp = environment.mail_server()
MAIL_SERVER_SET = bool(_smtp)
EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend" if _smtp else "kcportal.jobs.mail.FolderBackend"
EMAIL_FILE_PATH = HOME / "mail"
EMAIL_HOST = _smtp.get("EMAIL_HOST")
EMAIL_USE_TLS = _smtp.get("EMAIL_USE_TLS", False)
EMAIL_USE_SSL = _smtp.get("EMAIL_USE_SSL", False)
if EMAIL_USE_SSL:
    _usual_port = 465
elif EMAIL_USE_TLS:
    _usual_port = 587
else:
    _usual_port = 25
EMAIL_PORT = _smtp.get("EMAIL_PORT") or _usual_port
EMAIL_HOST_USER = _smtp.get("EMAIL_HOST_USER")
EMAIL_HOST_PASSWORD = _smtp.get("EMAIL_HOST_PASSWORD")
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = environment.text("KCPORTAL_MAIL_FROM", f"KC Portal <kcportal@{_site.hostname}>")
_reply_to = environment.text("KCPORTAL_MAIL_REPLY_TO")
MAIL_REPLY_TO = [_reply_to] if _reply_to else []
