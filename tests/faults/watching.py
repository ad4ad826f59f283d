"""What the people in a test of faults do and see."""

from django.test import Client

from kcportal.jobs.models import Job
from tests.submissions.typist import Typist, at, text_of
from tests.support.people import be
from tests.support.processes import wait_for


def type_correction(cast, value, who="participant", step=2):
    typist = Typist(cast, step, who)
    assert typist.type(at(value=value)).status_code == 200
    return typist


def sign_correction(cast, value):
    receipt = type_correction(cast, value).sign(reason="A slip of the pen.")
    assert receipt.url == cast.visit(2).revisions.latest("number").get_absolute_url()


class JobPage:
    """The coordinator, who has pressed the button at this address."""

    def __init__(self, cast, button="report/generate/"):
        self.client = be(Client(), cast.coordinator)
        self.url = self.client.post(cast.url(button)).url
        self.job = cast.comparison.runs.first().job

    def reads(self):
        return text_of(self.client.get(self.url, follow=True))

    def try_again(self):
        assert f'action="{self.url}retry/"' in self.client.get(self.url).text
        self.client.post(f"{self.url}retry/")


def ended(job):
    return wait_for(lambda: Job.objects.filter(pk=job.pk, state__in=["done", "failed"]).first())
