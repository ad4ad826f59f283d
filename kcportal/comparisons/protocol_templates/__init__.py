"""Protocols to start from. None names a laboratory.

The first five follow the shape of a published comparison. The others are our own, and follow no committee's text.
"""

from typing import NamedTuple

from ..protocol import Protocol
from . import (
    elements_in_matrix,
    fixed_point_cells,
    gas_mixtures,
    gauge_blocks,
    laser_power,
    mass,
    optical_rotation,
    polygon_angles,
    refractive_index,
    resistance,
    spectral_transmittance,
)


class Template(NamedTuple):
    title: str
    summary: str
    protocol: Protocol
    pattern: str = ""  # of the routes, if its text speaks of another than the ring or the one way
    rounds: int = 1


OUR_OWN = "A starting point that follows no committee's text."
TEMPLATES = {
    "spectral-transmittance": Template(
        "Spectral regular transmittance",
        "Five filters at eight wavelengths, in a star of two rounds, with full budgets. After EURAMET.PR-K6.2015.",
        spectral_transmittance.PROTOCOL,
        pattern="star",
        rounds=2,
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
    "resistance": Template(
        "Resistance",
        f"Standards of 10 MΩ and 1 GΩ, in loops, with their drift fitted. {OUR_OWN}",
        resistance.PROTOCOL,
        pattern="loops",
    ),
    "mass": Template(
        "Mass",
        f"Three weights, as differences from the pilot, with full budgets. {OUR_OWN}",
        mass.PROTOCOL,
    ),
    "gauge-blocks": Template(
        "Gauge blocks",
        f"Four steel blocks, in a ring, by the weighted mean. {OUR_OWN}",
        gauge_blocks.PROTOCOL,
    ),
    "fixed-point-cells": Template(
        "Fixed-point cells",
        f"Water, gallium and zinc, as differences from the pilot. {OUR_OWN}",
        fixed_point_cells.PROTOCOL,
    ),
    "gas-mixtures": Template(
        "Gas mixtures",
        f"A cylinder for each laboratory, each with its own assigned values. {OUR_OWN}",
        gas_mixtures.PROTOCOL,
    ),
    "elements-in-a-matrix": Template(
        "Elements in a matrix",
        f"Lead and mercury, in a bottle for each laboratory. {OUR_OWN}",
        elements_in_matrix.PROTOCOL,
    ),
}
