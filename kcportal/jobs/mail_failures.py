"""Whose fault it is when a mail server does not take a message.

A reply of 5xx says only that trying again will not help. Most often the site is set up wrongly: it may not relay, or
not send under this name, or it is over its quota. So the address is blamed only where the reply plainly does so.
"""

import re
import smtplib
import ssl
from typing import Literal, NamedTuple

# Enhanced status codes (RFC 3463 and 7505) of a mailbox or domain that is unknown, moved, closed or full, and of a
# message that is too long. 5.1.7 and 5.1.8 are about the sender, and Exchange's 5.2.252 is no kind of 5.2.2.
ADDRESS_CODES = {"5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1", "5.2.2", "5.2.3", "5.3.4"}
ENHANCED_CODE = re.compile(r"(?<![\d.])5\.\d{1,3}\.\d{1,3}(?![\d.])")
BLAMES_THE_SITE = re.compile(r"relay|sender|send ?as|authenticat|not authori[sz]ed", re.IGNORECASE)
# Postfix refuses to relay with 454, as if it would pass.
WILL_NOT_RELAY = re.compile(r"relay(ing)? (access )?(denied|not (permitted|allowed))|unable to relay", re.IGNORECASE)
BLAMES_THE_ADDRESS = re.compile(
    r"no such (user|recipient|mailbox)|(unknown|invalid) (user|recipient|mailbox)|(user|recipient) (unknown|not found)"
    r"|mailbox (is )?(unavailable|not found|full)|does not exist|unroute?able address",
    re.IGNORECASE,
)
LONGEST_REPLY = 300  # characters


class Failure(NamedTuple):
    """The `site`'s fault needs its administrator, the `address`'s is a bounce, and a `passing` one needs patience."""

    fault: Literal["site", "address", "passing"]
    text: str
    others_may_pass: bool = False  # a server that will not relay still takes mail for its own institute
    may_be_the_address: bool = False  # the reply is to this message, and does not say whose fault it is


def failure_of(error: OSError | ValueError) -> Failure:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        [(code, reply)] = error.recipients.values()  # each message has one recipient
        return _about_one_message(code, reply)
    if isinstance(error, smtplib.SMTPDataError):
        return _about_one_message(error.smtp_code, error.smtp_error)
    if isinstance(error, smtplib.SMTPResponseException):
        # To the greeting, the password or the sender, which are the same for every message.
        return Failure("site" if error.smtp_code >= 500 else "passing", _reply(error.smtp_code, error.smtp_error))
    if isinstance(error, (ssl.SSLError, smtplib.SMTPNotSupportedError)):
        return Failure("site", f"The connection to the mail server is not set up rightly: {error}")
    if isinstance(error, ValueError):
        # Its text may quote the message, so it is left out.
        return Failure("site", "The sender's or the reply address cannot be used in a mail.", others_may_pass=True)
    if type(error) is smtplib.SMTPException:  # only signing in raises the bare base class
        return Failure("site", "The mail server offers no way to sign in with a password.")
    return Failure("passing", "The mail server cannot be reached.")


def _about_one_message(code: int, reply: bytes | str) -> Failure:
    text = _reply(code, reply)
    words = re.sub(r"\S+@\S+", "", text)  # an address may hold any word
    if WILL_NOT_RELAY.search(words):
        return Failure("site", text, others_may_pass=True)
    if code < 500:
        return Failure("passing", text, others_may_pass=True, may_be_the_address=True)
    # Postfix ends a plain bounce with the name of the list that it looked in.
    if BLAMES_THE_SITE.search(words.replace("relay recipient table", "")):
        return Failure("site", text, others_may_pass=True)
    enhanced = ENHANCED_CODE.search(words)
    if (enhanced and enhanced[0] in ADDRESS_CODES) or BLAMES_THE_ADDRESS.search(words):
        return Failure("address", text, others_may_pass=True)
    return Failure("site", text, others_may_pass=True, may_be_the_address=True)


def _reply(code: int, reply: bytes | str) -> str:
    if isinstance(reply, bytes):
        reply = reply.decode(errors="replace")
    one_line = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", reply).strip()
    return f"{code} {one_line}"[:LONGEST_REPLY]
