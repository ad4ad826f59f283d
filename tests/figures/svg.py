"""Reading a graph back, as its viewer would."""

import re
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def shapes(svg, style):
    """The corners of each figure drawn in this style."""
    paths = [path.get("d") for path in ElementTree.fromstring(svg).iter(f"{SVG}path") if style in path.get("style")]
    parts = [part for path in paths for part in path.split("M")[1:]]
    return [np.array(re.findall(r"-?[\d.]+", part), float).reshape(-1, 2) for part in parts]


def ticks(svg):
    """Each tick's number and its height on the page."""
    labels = ElementTree.fromstring(svg).iter(f"{SVG}text")
    numbers = [text for text in labels if "anchor: end" in text.get("style") and re.fullmatch(r"−?[\d.]+", text.text)]
    return {float(text.text.replace("−", "-")): float(text.get("y")) - 2.6 for text in numbers}


def read(svg, heights):
    """What the axis says at these heights."""
    values, at = zip(*ticks(svg).items(), strict=True)
    return np.polyval(np.polyfit(at, values, 1), heights)


def marks(svg, style="fill: #1f4e79"):
    """The values at the marks of this style, but for the legend's, which lies above the plot."""
    top = shapes(svg, "stroke: #707070; stroke-width: 0.5")[2][0, 1]
    centres = [(shape[:, 1].min() + shape[:, 1].max()) / 2 for shape in shapes(svg, style)]
    return read(svg, [centre for centre in centres if centre > top])


def bars(svg):
    """The values at the ends of the upright bars in the accent colour."""
    strokes = shapes(svg, "fill: none; stroke: #1f4e79")
    return np.array([read(svg, stroke[:, 1]) for stroke in strokes if stroke[0, 0] == stroke[1, 0]])
