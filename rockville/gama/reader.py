"""Reads a gama-local file, by the rules of the GNU Gama 2.33 manual."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from rockville.errors import Refusal
from rockville.gama.elements import LARGEST, Element, parse, shown, suggestion
from rockville.gama.faults import Faults
from rockville.gama.network import CC, GON, MM, SECOND, Axes, Kind, Matrix, Network, Observation, Point, Role

MAX_FAULTS = 20
MAX_BAND_ELEMENTS = 1_000_000
MAX_METRES = 1e9  # beyond it, a double no longer holds a coordinate to 0.001 mm

_AXES = ("ne", "sw", "es", "wn", "en", "nw", "se", "ws")
_SPATIAL = {"s-distance": "slope distances", "z-angle": "zenith angles", "vectors": "vectors", "vec": "vectors"}
_CHILDREN = {
    "gama-local": ("network",),
    "network": ("description", "parameters", "points-observations"),
    "points-observations": ("point", "obs", "height-differences", "coordinates"),
    "obs": ("direction", "distance", "angle", "azimuth", "dh", "cov-mat"),  # older files have their dh here
    "height-differences": ("dh", "cov-mat"),
    "coordinates": ("point", "cov-mat"),
}
_DEFAULTS = ("direction-stdev", "distance-stdev", "angle-stdev", "azimuth-stdev", "zenith-angle-stdev")
_OF_OUTPUT = ("conf-pr", "algorithm", "cov-band", "language", "encoding", "angles", "angular")
_PARAMETERS = ("sigma-apr", "sigma-act", "tol-abs", "update-constrained-coordinates", *_OF_OUTPUT)
_HEIGHTS_ABOVE_MARKS = ("from_dh", "to_dh", "bs_dh", "fs_dh")  # of instruments and targets; no matter on the plane
_KINDS: dict[str, Kind] = {
    "direction": "direction",
    "distance": "distance",
    "angle": "angle",
    "azimuth": "azimuth",
    "dh": "height_difference",
}
_SEXAGESIMAL = re.compile(r"([+-]?)([0-9]{1,9})-([0-9]{1,9})-([0-9]{1,9}(?:\.[0-9]*)?)")


class _Reading(NamedTuple):
    """An observation that still lacks its sigma."""

    element: Element
    kind: Kind
    points: tuple[str, ...]
    value: float
    unit: float  # of its sigma and covariances, in metres or radians
    sense: int = 1


def read_network(data: bytes) -> Network:
    """The network of a file. Raises Refusal, whose card is the line."""
    root = parse(data)
    if root.tag != "gama-local":
        remedy = "That is Gama's answer; give its input" if root.tag == "gama-local-adjustment" else "Give such a file"
        raise root.fault(f"The file holds {shown(root.tag)}, and the only XML that is read is <gama-local>. {remedy}.")
    reader = _Reader()
    reader.read(root)
    if reader.faults:
        raise Faults(reader.faults)
    return reader.network


class _Reader:
    def __init__(self) -> None:
        self.network = Network()
        self.faults: list[Refusal] = []
        self.sense = 1
        self.series = 0
        self.angle_unit = 0.0
        self.given: dict[str, dict[str, float]] = {}  # x, y and z by point
        self.observed: dict[str, dict[str, float]] = {}

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """Note a fault and read on, so that one run shows them all."""
        try:
            yield
        except Faults:
            raise
        except Refusal as fault:
            if all(fault.text != earlier.text for earlier in self.faults):
                self.faults.append(fault)
            if len(self.faults) >= MAX_FAULTS:
                raise Faults(self.faults) from None

    def children(self, parent: Element) -> list[Element]:
        """The elements that belong in another. Anything else there is a fault."""
        for child in parent.children:
            with self.going_on():
                _check_element(child, parent)
        return [child for child in parent.children if child.tag in _CHILDREN[parent.tag]]

    def read(self, root: Element) -> None:
        networks = self.children(root)
        if len(networks) != 1:
            raise Faults([*self.faults, root.fault(f"There are {len(networks)} <network> elements. Give just one.")])
        with self.going_on():
            self.read_frame(networks[0])
        parts = self.children(networks[0])
        readers: dict[str, Callable[[Element], None]] = {
            "description": self.read_description,
            "parameters": self.read_parameters,
            "points-observations": self.read_survey,
        }
        for tag, read in readers.items():  # the parameters apply wherever they stand
            for part in parts:
                if part.tag == tag:
                    with self.going_on():
                        read(part)
        if not self.faults:
            for point in self.network.points.values():
                with self.going_on():
                    self.settle(point)

    def read_frame(self, network: Element) -> None:
        network.allow(("axes-xy", "angles", "epoch"))
        self.network.axes = Axes.named(network.choice("axes-xy", _AXES, "ne"))
        clockwise = network.choice("angles", ("left-handed", "right-handed"), "left-handed") == "left-handed"
        self.sense = 1 if clockwise else -1

    def read_description(self, description: Element) -> None:
        self.network.description = "\n".join([self.network.description, "".join(description.texts)]).strip()

    def read_parameters(self, parameters: Element) -> None:
        network = self.network
        for name in parameters.attributes:
            if name in ("latitude", "ellipsoid"):
                network.warnings.append((f"The parameter {name} is not used: the plane is flat.", parameters.line))
            elif name not in _PARAMETERS:
                text = f"The parameter {shown(name)} is unknown, and is not used. {suggestion(name, _PARAMETERS)}"
                network.warnings.append((text, parameters.line))
        network.sigma_apr = parameters.positive("sigma-apr") or network.sigma_apr
        if tolerance := parameters.positive("tol-abs"):
            network.tolerance_metres = tolerance * MM
        if "sigma-act" in parameters.attributes:
            network.a_posteriori = parameters.choice("sigma-act", ("aposteriori", "apriori"), "") == "aposteriori"

    def read_survey(self, survey: Element) -> None:
        survey.allow(_DEFAULTS)
        for element in self.children(survey):
            with self.going_on():
                if element.tag == "point":
                    self.read_point(element)
                else:
                    self.read_cluster(element, survey)

    def declare(self, element: Element) -> tuple[str, dict[str, float]]:
        """Add a <point>'s roles to those that its id has already. Gives the id and the coordinates."""
        element.allow(("id", "x", "y", "z", "fix", "adj"))
        name = element.required("id")
        point = self.network.points.setdefault(name, Point(name, element.line))
        for attribute in ("adj", "fix"):
            place, height = _roles(element, attribute)
            point.place_role = max(point.place_role, place, key=lambda role: role.value)
            point.height_role = max(point.height_role, height, key=lambda role: role.value)
        return name, {letter: _metres(element, letter) for letter in "xyz" if element.attributes.get(letter)}

    def read_point(self, element: Element) -> None:
        name, values = self.declare(element)
        given = self.given.setdefault(name, {})
        if any(given.get(letter, value) != value for letter, value in values.items()):
            text = f"Point {name} was given other coordinates before. These later ones are used."
            self.network.warnings.append((text, element.line))
        given.update(values)

    def settle(self, point: Point) -> None:
        """Give a point its coordinates: those declared, or else those observed."""
        values = self.observed.get(point.name, {}) | self.given.get(point.name, {})
        if "x" in values and "y" in values:
            point.place = self.network.axes.place(values["x"], values["y"])
        elif "x" in values or "y" in values:
            raise Refusal(f"Point {point.name} has only one of x and y. Give both, or neither.", point.line)
        point.height = values.get("z")

    def read_cluster(self, cluster: Element, defaults: Element) -> None:
        """An <obs>, <height-differences> or <coordinates>: observations that may share a covariance matrix."""
        cluster.allow(("from", "orientation", "from_dh") if cluster.tag == "obs" else ())
        self.series += 1
        elements = self.children(cluster)
        matrices = [element for element in elements if element.tag == "cov-mat"]
        readings: list[_Reading] = []
        whole = len(elements) == len(cluster.children)
        for element in elements:
            if element.tag != "cov-mat":
                count = len(readings)
                with self.going_on():
                    readings += self.readings(element, cluster)
                whole = whole and (len(readings) > count or element.tag == "point")
        if len(matrices) > 1:
            raise matrices[1].fault(f"<{cluster.tag}> has a second <cov-mat>. Give one, for all its observations.")
        if not matrices:
            for reading in readings:
                with self.going_on():
                    self.add(reading, self.sigma(reading, defaults))
        elif whole:  # or else its rows would be miscounted
            self.add_correlated(readings, _band(matrices[0], len(readings)))

    def readings(self, element: Element, cluster: Element) -> list[_Reading]:
        if element.tag == "point":
            name, values = self.declare(element)
            self.observed[name] = values | self.observed.get(name, {})
            along = [(*self.network.axes.along(letter), value) for letter, value in values.items()]
            return [_Reading(element, axis, (name,), sense * value, MM, sense) for axis, sense, value in along]
        kind = _KINDS[element.tag]
        points = _ends(element, cluster)
        if element.tag == "dh":
            return [_Reading(element, kind, points, _metres(element, "val"), MM)]
        if element.tag == "distance":
            element.positive("val")
            return [_Reading(element, kind, points, _metres(element, "val"), MM)]
        radians, unit = _angle(element)
        self.angle_unit = self.angle_unit or unit
        self.network.sexagesimal = self.angle_unit == SECOND
        return [_Reading(element, kind, points, self.sense * radians % math.tau, unit, self.sense)]

    def sigma(self, reading: _Reading, defaults: Element) -> float:
        """An observation's own standard deviation, or else the default, in the file's unit."""
        element = reading.element
        if element.tag == "point":
            raise element.fault("These observed coordinates have no <cov-mat>. Add one, in square millimetres.")
        if sigma := element.positive("stdev"):
            return sigma
        if element.tag == "dh":
            if kilometres := element.positive("dist"):
                return self.network.sigma_apr * math.sqrt(kilometres)
            raise element.fault("A <dh> has no standard deviation. Give it stdev in millimetres or dist in kilometres.")
        default = f"{element.tag}-stdev"
        if not defaults.attributes.get(default):
            raise element.fault(
                f"This <{element.tag}> has no standard deviation. Give each such one a stdev, "
                f"or give <points-observations> a {default}."
            )
        return (
            _distance_sigma(defaults, reading.value) if element.tag == "distance" else defaults.positive(default) or 0
        )

    def add(self, reading: _Reading, sigma: float) -> Observation:
        element, kind, points, value, unit, sense = reading
        series = self.series if kind == "direction" else 0
        self.network.observations.append(Observation(kind, points, value, sigma * unit, element.line, series, sense))
        return self.network.observations[-1]

    def add_correlated(self, readings: list[_Reading], band: Matrix) -> None:
        added = [self.add(reading, math.sqrt(variance)) for reading, variance in zip(readings, band[0], strict=True)]
        for offset, row in zip(*np.nonzero(band[1:]), strict=True):
            pair = (row, row + offset + 1)
            value = float(band[offset + 1, row]) * math.prod(readings[at].unit * readings[at].sense for at in pair)
            for one, other in (pair, pair[::-1]):
                self.network.covariances.setdefault(added[one], {})[added[other]] = value


def _check_element(element: Element, parent: Element) -> None:
    if element.tag in _SPATIAL:
        first = next(child for child in parent.children if child.tag == element.tag)
        raise first.fault(
            f"TRUT cannot take <{element.tag}>: {_SPATIAL[element.tag]} are three-dimensional, and it adjusts plane "
            "and levelling networks. Reduce them to horizontal distances and height differences, or remove them."
        )
    known = _CHILDREN.get(parent.tag, ())
    if element.tag not in known:
        remedy = suggestion(element.tag, known) if known else f"Is the end of <{parent.tag}> missing?"
        raise element.fault(f"{shown(element.tag)} is not an element of <{parent.tag}>. {remedy}")
    if element.tag not in _CHILDREN and element.children:
        _check_element(element.children[0], element)
    if element.texts and element.tag not in ("description", "cov-mat"):
        stray = shown(" ".join("".join(element.texts).split()))
        raise Refusal(
            f"<{element.tag}> holds the loose text {stray}. Make it an element or a comment.", element.text_line
        )


def _metres(element: Element, name: str) -> float:
    value = element.number(name)
    if abs(value) >= MAX_METRES:
        raise element.fault(f"{name} of <{element.tag}> is {value:g} metres, which is too large. Check its digits.")
    return value


def _roles(element: Element, attribute: str) -> tuple[Role, Role]:
    """What fix or adj says of a point's place and of its height."""
    letters = element.attributes.get(attribute, "")
    match = re.fullmatch(r"(xy|XY)?([zZ])?", letters.lower() if attribute == "fix" else letters)
    if not match:
        raise element.fault(f"{attribute} cannot be {shown(letters)}. Write xy, z or xyz; x and y go together.")

    def role(part: str | None) -> Role:
        if not part:
            return Role.UNUSED
        return Role.FIXED if attribute == "fix" else Role.CONSTRAINED if part.isupper() else Role.ADJUSTED

    return role(match[1]), role(match[2])


def _ends(element: Element, cluster: Element) -> tuple[str, ...]:
    """The points of an observation, the standpoint first."""
    targets = ("bs", "fs") if element.tag == "angle" else ("to",)
    element.allow(("from", *targets, "val", "stdev", *(("dist",) if element.tag == "dh" else _HEIGHTS_ABOVE_MARKS)))
    standpoint = cluster.attributes.get("from", "")
    if element.tag == "direction" and not (standpoint and element.attributes.get("from", standpoint) == standpoint):
        raise element.fault("A set of directions has one standpoint. Give it as from on the <obs> around them.")
    points = (element.required("from", standpoint), *map(element.required, targets))
    if len(set(points)) < len(points):
        raise element.fault(f"This <{element.tag}> names the same point twice: {', '.join(points)}. Correct one.")
    return points


def _angle(element: Element) -> tuple[float, float]:
    """An angle in radians, and the unit of its sigma."""
    text = element.required("val").replace("\u2212", "-")
    match = _SEXAGESIMAL.fullmatch(text)
    if not match:
        if re.search(r"[0-9][-:° ]", text):
            raise element.fault(f"{shown(text)} is not an angle. Write gons as 63.9347, or degrees as 57-32-28.4.")
        return element.number("val") * GON, CC
    degrees, minutes, seconds = map(float, match.groups()[1:])
    if minutes > 60 or seconds > 60:  # a program that rounds may write 60 itself
        raise element.fault(f"The angle {text} has more than 60 minutes or seconds. Check its digits.")
    return (-1 if match[1] == "-" else 1) * ((degrees * 60 + minutes) * 60 + seconds) * SECOND, SECOND


def _distance_sigma(defaults: Element, metres: float) -> float:
    """a + b D^c millimetres, with D in kilometres."""
    terms = [defaults.to_number(text, "distance-stdev") for text in defaults.attributes["distance-stdev"].split()]
    a, b, c = (*terms, *(0.0, 1.0)[len(terms) - 1 :])[:3]
    sigma = a + b * (metres / 1000) ** c if len(terms) <= 3 and abs(c) <= 10 else 0.0
    if not 1 / LARGEST < sigma < LARGEST:
        raise defaults.fault('distance-stdev gives no usable sigma. Write "a", "a b" or "a b c", for a + b km^c mm.')
    return float(sigma)


def _band(matrix: Element, count: int) -> Matrix:
    """A <cov-mat> by diagonals: element [k, i] is the covariance of observations i and i + k."""
    matrix.allow(("dim", "band"))
    dimension, width = matrix.number("dim"), matrix.number("band")
    if dimension != count:
        raise matrix.fault(f"<cov-mat> has dim {dimension:g}, but there are {count} observations. Give a row for each.")
    if width < 0 or not width.is_integer():
        raise matrix.fault(f"band is {width:g}. Give the number of diagonals above the main one: 0 or more.")
    diagonals = min(int(width) + 1, max(count, 1))
    if diagonals * count > MAX_BAND_ELEMENTS:
        raise matrix.fault(f"The band of <cov-mat> has over {MAX_BAND_ELEMENTS:,} elements. Split the observations.")
    inside = np.add.outer(np.arange(count), np.arange(diagonals)) < count
    texts = "".join(matrix.texts).split()
    if len(texts) != inside.sum():
        raise matrix.fault(
            f"<cov-mat> has {len(texts)} numbers, but dim {count} and band {width:g} call for {inside.sum()}. "
            "Give the upper band, row by row."
        )
    rows = np.zeros(inside.shape)
    rows[inside] = [matrix.to_number(text, "An element") for text in texts]
    if not _positive_definite(rows.T):
        raise matrix.fault(
            "<cov-mat> is not positive definite, so it is no covariance matrix. "
            "Give the upper band row by row, with variances above zero and with all their digits."
        )
    return rows.T


def _positive_definite(band: Matrix) -> bool:
    if (band[0] < LARGEST**-2).any():
        return False
    if len(band) > 1:
        from scipy.linalg import cholesky_banded

        try:
            return bool((cholesky_banded(band, lower=True)[0] ** 2 > 1e-13 * band[0]).all())
        except np.linalg.LinAlgError:
            return False
    return True
