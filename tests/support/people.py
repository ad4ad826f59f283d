"""Invitations and mail, as their readers meet them."""

import re

from django.contrib.messages import get_messages

from kcportal.jobs.models import Mail

NEWCOMER = {"name": "New Person", "password": "prism filter polygon", "password_again": "prism filter polygon"}


def mails_to(name):
    return list(Mail.objects.filter(to=f"{name}@example.org").order_by("created_at"))


def link_sent_to(name):
    """The path in their latest invitation."""
    return re.findall(r"/c/\S+/join/\S+", "".join(mail.body for mail in mails_to(name)))[-1]


def be(client, actor):
    client.force_login(actor.user)
    return client


def told(response):
    return " ".join(map(str, get_messages(response.wsgi_request)))


def errors(response):
    return [message for messages in response.context["form"].errors.values() for message in messages]
