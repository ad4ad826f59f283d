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
    labels = [text for text in labels if "rotate(-90" not in text.get("transform", "")]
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


def frame(svg):
    """The plotting area's left, right, top and bottom on the page, whose y runs downwards."""
    corners = np.concatenate(shapes(svg, "stroke: #707070; stroke-width: 0.5")[:4])
    return corners[:, 0].min(), corners[:, 0].max(), corners[:, 1].min(), corners[:, 1].max()


def drawn(svg, mark, slots):
    """Each mark of this style in the plotting area as (place, value, low, high), in the numbers of the axis.

    The middle of the first of the `slots` is place 0. A mark without a bar has its value for both ends.
    """
    left, right, top, _ = frame(svg)
    strokes = shapes(svg, f"fill: none; stroke: {mark[-7:]}")
    uprights = [stroke for stroke in strokes if stroke[0, 0] == stroke[1, 0] and left < stroke[0, 0] < right]
    found = []
    for shape in shapes(svg, mark):
        x, y = (shape.min(axis=0) + shape.max(axis=0)) / 2
        if y > top:
            ends = next((stroke[:, 1] for stroke in uprights if abs(stroke[0, 0] - x) < 0.02), [y, y])
            found.append([(x - left) / (right - left) * slots - 0.5, *read(svg, [y, *ends])])
    return np.reshape(found, (-1, 4))


def band(svg):
    """The values at the bottom and top of the tinted band."""
    heights = shapes(svg, "fill: #dfe8f1")[0][:, 1]
    return read(svg, [heights.max(), heights.min()])


def level_line(svg):
    """The value at the reference line."""
    left, right, _, _ = frame(svg)
    lines = shapes(svg, "fill: none; stroke: #707070; stroke-width: 0.8")
    (line,) = [line for line in lines if line[:, 0].tolist() == [left, right]]
    return read(svg, line[0, 1])


def names(svg):
    """The level names under the plotting area, from left to right, each joined from its lines."""
    bottom, lines = frame(svg)[3], {}
    for text in ElementTree.fromstring(svg).iter(f"{SVG}text"):
        if float(text.get("y")) > bottom + 5:
            lines.setdefault(float(text.get("x")), []).append(text.text)
    return [" ".join(lines[x]) for x in sorted(lines)]


def panels(svg):
    """Each panel of a figure as a graph of its own. A panel begins with its grid, and the key follows the last."""
    parts = []
    for element in ElementTree.fromstring(svg):
        style = element.get("style", "")
        if "stroke: #dddddd" in style:
            parts.append(ElementTree.Element(f"{SVG}svg"))
        if parts:
            parts[-1].append(element)
    return [ElementTree.tostring(part) for part in parts]
