"""The table of methods."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    explanation: str
    options: tuple[str, ...] = ()


METHODS = {
    name: Method(name, name, name, options)
    for name, options in {
        "weighted-mean": ("outliers",),
        "cutoff-mean": ("outliers", "include_s"),
        "paule-mandel": ("outliers",),
        "dersimonian-laird": ("outliers",),
        "reml": ("outliers",),
        "lcs": (),
        "mean": ("outliers",),
        "median": ("draws", "seed"),
        "power-moderated-mean": ("outliers",),
        "model-average": ("unbiased",),
    }.items()
}
