import re
import time

from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, generate_totp_secret, hotp_value
from django.contrib.auth import get_user

from tests.support.accounts import PASSWORD

NEW_PASSWORD = "quartz plate rotation"
NEW_ACCOUNT = {"name": "Newcomer", "password": NEW_PASSWORD, "password_again": NEW_PASSWORD}


def try_sign_in(client, email, password=PASSWORD, **request):
    return client.post("/account/sign-in/", {"login": email, "password": password}, **request)


def who(client):
    return getattr(get_user(client), "email", None)


def link_in(message):
    return re.search(r"https?://[^/\s]+(/account/\S+)", message.body)[1]


def code_of(secret):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30))


def add_second_factor(user):
    secret = generate_totp_secret()
    TOTP.activate(user, secret)
    return secret
