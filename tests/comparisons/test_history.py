import re

from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience
from tests.support.people import be


def test_hidden_events_leave_no_trace_in_any_page_or_search(planning, client):
    coordinator, rival, beta = planning.coordinator, planning.rival, planning.lab("BETA")
    for number in range(60):
        record(coordinator, "note", f"Open note {number}.", Audience.MEMBERS)
    be(client, planning.participant)

    def pages():
        queries = ["", "page=2", "page=9", "search=note", "search=0.9177", "search=note+59+coordinator"]
        texts = [client.get(planning.url(f"history/?{query}")).text for query in queries]
        return [re.sub(r'csrfmiddlewaretoken" value="\w+', "", text) for text in texts]

    before = pages()
    for _ in range(60):
        record(rival, "note", "Hidden note 0.9177.", Audience.RESULTS, beta)
    assert pages() == before
    assert "Page 2 of 2" in before[1]
    assert "Nothing matches" in before[4]
    assert before[5].count("Open note") == 1
    assert "Hidden note" in be(client, rival).get(planning.url("history/")).text
