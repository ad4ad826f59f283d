from analysis import Results, evaluate
from kcportal.findings import Findings, graphs
from kcportal.record.measurand import Measurand
from kcportal.record.snapshot import Snapshot
from tests.figures.svg import texts


def test_an_only_point_without_a_name_is_left_out_of_the_label():
    weight = Measurand(artefact="Weight", point="", unit="g")
    assert (weight.label, weight.in_words, str(weight), weight.shown_unit) == ("Weight", "Weight", "Weight", "g")


def test_a_measurand_with_its_own_unit_is_drawn_in_it():
    results = Results(artefact=["Pb", "Pb", "Hg", "Hg"], lab=list("ABAB"), value=[5, 6, 7, 8], u=0.5)
    snapshot = Snapshot(unit="mg/kg", measurands=(Measurand(artefact="Hg", point="", unit="ng/g"),))
    found = Findings(evaluate(results), snapshot)
    assert [measurand.unit for measurand in found.measurands] == ["mg/kg", "ng/g"]
    for graph in (graphs.equivalence, graphs.results):
        assert "mg/kg" in " ".join(texts(graph(found, 0)))
        assert "ng/g" in " ".join(texts(graph(found, 1)))
