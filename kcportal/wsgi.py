"""The application that gunicorn and waitress serve. Loading it makes or upgrades the database."""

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
