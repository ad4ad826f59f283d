"""Protocols to start from. Each follows the shape of a published comparison, and names no laboratory."""

from typing import NamedTuple

from ..protocol import Protocol
from . import laser_power, optical_rotation, polygon_angles, refractive_index, spectral_transmittance


class Template(NamedTuple):
    title: str
    summary: str
    protocol: Protocol


TEMPLATES = {
    "spectral-transmittance": Template(
        "Spectral regular transmittance",
        "Five filters at eight wavelengths, in a star of two rounds, with full budgets. After EURAMET.PR-K6.2015.",
        spectral_transmittance.PROTOCOL,
    ),
    "refractive-index": Template(
        "Refractive index",
        "Three prisms at six wavelengths, in a ring, with a cut-off and an outlier rule. After COOMET.PR-S3.",
        refractive_index.PROTOCOL,
    ),
    "optical-rotation": Template(
        "Optical rotation",
        "Three quartz control plates at one wavelength, in a ring, with a cut-off. After COOMET.PR-S2.",
        optical_rotation.PROTOCOL,
    ),
    "laser-power": Template(
        "Laser power responsivity",
        "One detector at three wavelengths, between two laboratories, in relative terms. After COOMET.PR-S7.",
        laser_power.PROTOCOL,
    ),
    "polygon-angles": Template(
        "Polygon angles",
        "Two optical polygons with 18 angles between them, in a ring, by the weighted mean. After EURAMET.L-K3.1.",
        polygon_angles.PROTOCOL,
    ),
}
