"""Small tables, and whole comparisons simulated from a known truth."""

from dataclasses import fields

import numpy as np

from analysis import METHODS, Links, Options, Results, evaluate

# Each route is one set's visits in order. P is the pilot.
RING = ("PABCDEP",)
STAR = ("PAPAP", "PBPBP", "PCPCP", "PDPDP", "PEP")
LOOPS = ("PABCP", "PDEAP", "PFPBCP")
ABSOLUTE = {"difference": "absolute", "pilot": "P"}
RELATIVE = {"difference": "relative", "pilot": "P"}
NEEDED = {"median": {"draws": 2000}, "model-average": {"unbiased": 2}, "reference-lab": {"reference_lab": "A"}}
# Those that give each set its own reference value take no differences, and are tested in test_sets.py.
EVERY_METHOD = {name: {"method": name, **NEEDED.get(name, {})} for name in METHODS if not METHODS[name].by_set}


def direct(value, u, included=None, **options):
    """One measurand, with laboratories A, B, C and so on."""
    labs = [chr(ord("A") + i) for i in range(len(value))]
    return evaluate(Results(lab=labs, value=value, u=u, included=included), Options(**options))


def route(labs, value, **columns):
    """One set's visits, in order."""
    return Results(**{"lab": list(labs), "value": value, "u": 1, "step": range(1, len(labs) + 1), **columns})


def columns(table, rows=slice(None), **changes):
    """A copy of results or links, with other rows or columns."""
    given = {field.name: getattr(table, field.name) for field in fields(table) if field.init} | changes
    return type(table)(**{name: np.asarray(column)[rows] for name, column in given.items()})


def at(evaluation, name, lab, measurand=0):
    return getattr(evaluation, name)[measurand, evaluation.labs.index(lab)]


def coverage(evaluation):
    """The shares of the degrees of equivalence, and of those between two laboratories, that have |d| < U."""
    pairs = np.array([evaluation.bilateral(m).En for m in range(len(evaluation.measurands))])
    return [(np.abs(En[np.isfinite(En)]) < 1).mean() for En in (evaluation.En, pairs)]


class Simulation:
    """Repeats of one comparison, each as a measurand. Every laboratory errs by just what it states."""

    def __init__(self, routes, repeats, seed=1, pilot_noise=0.3, set_spread=5.0):
        self.random, self.repeats = np.random.default_rng(seed), repeats
        self.labs = sorted(set("".join(routes)))
        self.correlated = dict(zip(self.labs, self.random.uniform(0.6, 2, len(self.labs)), strict=True))
        self.noise = {lab: pilot_noise if lab == "P" else self.random.uniform(0.3, 1) for lab in self.labs}
        self.bias = {lab: self.normal(self.correlated[lab]) for lab in self.labs}
        truth = [100 + self.normal(set_spread * (len(routes) > 1)) for _ in routes]
        visits = [(s, step, lab) for s, labs in enumerate(routes) for step, lab in enumerate(labs, 1)]
        self.points = [str(repeat) for repeat in range(repeats)]
        self.results = Results(
            point=self.points * len(visits),
            set=np.repeat([str(s) for s, _, _ in visits], repeats),
            step=np.repeat([step for _, step, _ in visits], repeats),
            lab=np.repeat([lab for _, _, lab in visits], repeats),
            value=np.concatenate([truth[s] + self.bias[lab] + self.normal(self.noise[lab]) for s, _, lab in visits]),
            u=np.repeat([np.hypot(self.correlated[lab], self.noise[lab]) for _, _, lab in visits], repeats),
            u_correlated=np.repeat([self.correlated[lab] for _, _, lab in visits], repeats),
        )

    def normal(self, u):
        return self.random.normal(0, u, self.repeats)

    def links(self, labs, weight=0.2, u_random=0.8, s=0.4, u_stability=0.5, u_others=0.4):
        """An earlier comparison, in which these laboratories had the same bias but for a change of scale since."""
        errors = [self.bias[lab] + self.normal(np.hypot(u_random, s)) for lab in labs]
        variances = [self.correlated[lab] ** 2 + u_random**2 + s**2 for lab in labs]
        reference = weight * sum(errors) + self.normal(u_others)
        return Links(
            point=self.points * len(labs),
            lab=np.repeat(list(labs), self.repeats),
            d=np.concatenate([error - reference - self.normal(u_stability) for error in errors]),
            u_reference=np.sqrt(weight**2 * sum(variances) + u_others**2),
            u_random=u_random,
            weight=weight,
            s=s,
            u_stability=u_stability,
        )
