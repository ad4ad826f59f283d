"""Accounts and signing in, on django-allauth."""

import hashlib

from django.core.exceptions import ImproperlyConfigured

from kcportal.settings import environment

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
PASSWORD_RESET_TIMEOUT = 24 * 3600

ACCOUNT_ADAPTER = "kcportal.accounts.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = "KC Portal: "

MFA_ADAPTER = "kcportal.accounts.adapters.TwoFactorAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Nobody can sign up, so nobody can lock an address's owner out this way.
MFA_TOTP_ISSUER = "KC Portal"
MFA_TOTP_TOLERANCE = 1  # periods of 30 s
TWO_FACTOR_REQUIRED = environment.one_of("KCPORTAL_TWO_FACTOR", "optional", "required") == "required"

# The institute's own OpenID Connect provider
OIDC_ISSUER = environment.url("KCPORTAL_OIDC_ISSUER", "https", "http").rstrip("/")
OIDC_NAME = environment.text("KCPORTAL_OIDC_NAME", "your institute")
# A person's identifier means something at one provider only, so another provider starts with no links.
OIDC_KEY = "oidc-" + hashlib.sha256(OIDC_ISSUER.encode()).hexdigest()[:16]
if OIDC_ISSUER:
    _client = {
        "provider_id": OIDC_KEY,
        "name": OIDC_NAME,
        "client_id": environment.text("KCPORTAL_OIDC_CLIENT_ID"),
        "secret": environment.text("KCPORTAL_OIDC_SECRET"),
        "settings": {"server_url": OIDC_ISSUER, "oauth_pkce_enabled": True},
    }
    if not (_client["client_id"] and _client["secret"]):
        raise ImproperlyConfigured("KCPORTAL_OIDC_ISSUER needs KCPORTAL_OIDC_CLIENT_ID and KCPORTAL_OIDC_SECRET too.")
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_client]}}
    SOCIALACCOUNT_ADAPTER = "kcportal.accounts.institute.InstituteAdapter"
