from kcportal.submissions.budgets import budgets
from kcportal.submissions.results import signed_results


def test_every_signed_value_is_read_in_a_few_queries(signed, django_assert_num_queries):
    comparison = signed.comparison
    with django_assert_num_queries(4):
        rows = [(str(r.laboratory), r.visit.step, r.visit.set.name, r.value, r.u) for r in signed_results(comparison)]
    assert len(rows) == 16
    assert ("ALPHA", 2, "1", 0.50137, 0.00032) in rows
    assert len(budgets(comparison)) == 8
