from dataclasses import fields

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from analysis import Links, Results
from kcportal.sheets import links_csv, read_links, read_results, results_csv

labels = st.text("=+-@'\" ,;\t\r\n#*%aÖ1.\u00a0\0", max_size=5).filter(lambda label: label != "'")
sizes = st.floats(1e-40, 1e12)
rows = st.tuples(labels, labels, labels.filter(str.strip), st.floats(-1e12, 1e12, allow_subnormal=False), sizes)


def same(one, other):
    columns = [field.name for field in fields(one) if field.init]
    return all(list(getattr(one, name)) == list(getattr(other, name)) for name in columns)


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.lists(rows, min_size=1, max_size=4))
@example([("P", "1", "-", 1.234, 1.0), ("", "", "Mean", 1.0, 1.0), ("#N/A", "1;2;3;4;5;6;7;8;9", '="A"', 1.0, 1.0)])
def test_results_read_back_identical(rows):
    artefact, point, lab, value, u = zip(*rows, strict=True)
    step = np.arange(len(rows))
    results = Results(
        artefact=artefact,
        point=point,
        set=point,
        lab=lab,
        value=value,
        u=u,
        u_correlated=np.array(u) / 3,
        step=step,
        dof=np.where(step % 2, np.inf, 4.5),
        included=step != 1,
    )
    assert same(read_results(results_csv(results), "results.csv").to_results(), results)


def test_links_read_back_identical():
    links = Links(point="-10 °C", lab=["=A", "B"], d=[-1 / 3, 0], u_random=1e-7, weight=[0, 1 / 7], u_reference=1.234)
    assert same(read_links(links_csv(links), "links.csv").to_links(), links)
