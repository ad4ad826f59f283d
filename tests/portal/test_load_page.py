import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest_django.asserts import assertContains

from kcportal.comparisons.models import Comparison
from kcportal.evaluation.inputs import current_inputs
from tests.support.cast import person

GERMAN = "Vergleich 2019\n\nTeilnehmer-Nr.;Ergebnis X;U (k=2)\nA;10,0;0,6\nB;11,0;0,8\n".encode("cp1252")
MAPPED = "&column-lab=Teilnehmer-Nr.&column-value=Ergebnis+X"
DETAILS = {"identifier": "OLD-1", "pilot": "A", "method": "weighted-mean", "en_k": "2"}


@pytest.fixture
def upload(client, db):
    client.force_login(person("coordinator", can_create_comparisons=True))

    def send(**files):
        return client.post("/load/", {name: SimpleUploadedFile(f"{name}.csv", files[name]) for name in files}).url

    return send


def test_unknown_headings_are_mapped_and_a_draft_is_started(upload, client):
    address = upload(file=GERMAN)
    assertContains(client.get(address), '<option value="Ergebnis X">')
    assertContains(client.get(address + MAPPED), "2 results of 2 laboratories")
    assert not Comparison.objects.exists()

    response = client.post(address + MAPPED, DETAILS | {"unit": "g"})

    comparison = Comparison.objects.get()
    assert response.url == comparison.runs.get().get_absolute_url()
    assert current_inputs(comparison).evaluate().reference[0] == pytest.approx(10.36)  # weights 0.64 and 0.36
    assert comparison.attachments.get().read() == GERMAN


def test_a_link_table_sets_the_reference_value(upload, client):
    link = b"lab,d,u_random,weight,u_reference\nA,0.25,0.1,0.2,0.1"
    client.post(upload(file=GERMAN, link=link) + MAPPED, DETAILS | {"linked_to": "CC-K1"})

    assert current_inputs(Comparison.objects.get()).evaluate().reference[0] == pytest.approx(10 - 0.25)


def test_a_host_loads_assigned_values(upload, client):
    address = upload(file=b"set,lab,value,u\nx,A,10,3\ny,B,20,3", assigned=b"set,value,u\nx,9,4\ny,22,4")
    assert client.get(address).context["form"].initial["method"] == "assigned"
    details = DETAILS | {"pilot": "(host)", "method": "assigned"}
    assertContains(client.post(address, details), "Name the laboratory that organised")

    client.post(address, details | {"host": "H"})

    outcome = current_inputs(Comparison.objects.get()).evaluate()
    assert [*outcome.d[0], *outcome.U[0]] == pytest.approx([1, -2, 10, 10])


def test_a_table_that_the_method_would_not_use_is_refused(upload, client):
    address = upload(file=GERMAN, assigned=b"value,u\n9,4") + MAPPED
    assertContains(client.post(address, DETAILS), "Assigned values apply only to")


def test_a_refusal_keeps_what_was_typed(upload, client):
    response = client.post(upload(file=GERMAN, link=b"lab,d\nA,x") + MAPPED, DETAILS)

    assertContains(response, "link.csv: ")
    assertContains(response, 'value="OLD-1"')
    assert not Comparison.objects.exists()


def test_a_file_that_is_no_table_is_named_as_such(upload, client):
    assertContains(client.get(upload(file=b"%PDF-1.7")), "The file has 1 problem")


def test_it_needs_the_right_to_create_and_the_file_is_its_senders(upload, client):
    address = upload(file=GERMAN)

    client.force_login(person("outsider"))
    assert client.get(address).status_code == 403
    client.force_login(person("another", can_create_comparisons=True))
    assertContains(client.get(address), "Read the table</button>")
