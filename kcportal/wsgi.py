"""The application that gunicorn and waitress serve. Loading it makes or upgrades the database."""

import gc
import os

from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import reverse

from kcportal.site import open_site
from kcportal.web.bodies import with_bounded_bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kcportal.settings")
open_site()
# This loads every view, once. Otherwise each of gunicorn's workers would, while its first visitors wait.
reverse("portal:home")
connection.close()  # gunicorn's forked workers must not share it

application = with_bounded_bodies(get_wsgi_application())
# What is loaded by now stays for good. Each full collection of garbage would stop all threads to walk through it.
gc.freeze()
gc.set_threshold(10_000)  # new objects between collections; a grid alone makes several times the usual 700
