"""Travdecks for the tests, with observations worked out in space or by Karney's geodesics."""

import math
from typing import NamedTuple

import numpy as np
from geographiclib.geodesic import Geodesic

from emulator.machine import IBM360, K
from tests.rig import DATASETS, Rig

A, F = 6378206.4, 1 / 294.9786982
KARNEY = Geodesic(A, F)


class Mark(NamedTuple):
    """A station on the North American Datum. Degrees north and east, metres, and deflections in seconds."""

    name: str
    latitude: float
    longitude: float
    elevation: float | None = 0.0
    geoid: float | None = 0.0
    xi: float = 0.0
    eta: float = 0.0
    source: str = ""
    order_type: str = "11"

    @property
    def vertical(self):
        return self.latitude + self.xi / 3600, self.longitude + self.eta / 3600 / math.cos(math.radians(self.latitude))

    def towards(self, name, azimuth, metres, **fields):
        end = KARNEY.Direct(self.latitude, self.longitude, azimuth, metres)
        return Mark(name, round(end["lat2"] * 36e7) / 36e7, round(end["lon2"] * 36e7) / 36e7, **fields)


def dms(degrees, width, decimals):
    minutes, units = divmod(round(degrees % 360 * 3600 * 10**decimals), 60 * 10**decimals)
    return f"{minutes // 60 % 360:0{width}d}{minutes % 60:02d}{units:0{decimals + 2}d}"


def in_space(mark):
    phi, lam, e2 = math.radians(mark.latitude), math.radians(mark.longitude), F * (2 - F)
    n, h = A / math.sqrt(1 - e2 * math.sin(phi) ** 2), (mark.elevation or 0) + (mark.geoid or 0)
    radius = (n + h) * math.cos(phi)
    return np.array([radius * math.cos(lam), radius * math.sin(lam), (n * (1 - e2) + h) * math.sin(phi)])


def sighted(a, b):
    """The azimuth from north that a levelled instrument sees."""
    phi, lam = map(math.radians, a.vertical)
    x, y, z = in_space(b) - in_space(a)
    north = z * math.cos(phi) - math.sin(phi) * (x * math.cos(lam) + y * math.sin(lam))
    return math.degrees(math.atan2(y * math.cos(lam) - x * math.sin(lam), north))


def chord(a, b):
    return float(np.linalg.norm(in_space(b) - in_space(a)))


def geodesic(a, b):
    return KARNEY.Inverse(a.latitude, a.longitude, b.latitude, b.longitude)


def position(mark):
    elevation = "" if mark.elevation is None else round(mark.elevation * 100)
    geoid = "" if mark.geoid is None else round(mark.geoid * 10)
    place = dms(mark.latitude, 2, 5) + dms(-mark.longitude, 3, 5)
    return f" {mark.source:>5}{mark.name:30}{place}{elevation:>6}{geoid:>4}{'':9}{mark.order_type}"


def held(mark, sigmas=""):
    return f"{'':6}{mark.name:60}{sigmas}"


def astronomic(mark):
    latitude, longitude = mark.vertical
    return f"P     {mark.name:30}{dms(latitude, 2, 2)}   {dms(-longitude - 0.51 / 3600, 3, 2)}"


def line(code, a, b, rest=""):
    return f"{code}     {a.name:30}{b.name:30}{rest}"


def direction(a, b, code="1", sigma="", number=1, error=0.0):
    return line(code, a, b, f"{sigma:>2}{number:02d} {dms(sighted(a, b) - 17 + error / 3600, 3, 2)}")


def azimuth(a, b, code="A", sigma="", error=0.0):
    value = geodesic(a, b)["azi1"] if code == "J" else sighted(a, b)
    return line(code, a, b, f"{sigma:>2}   {dms(value + 180 + error / 3600, 3, 2)}")


def distance(a, b, code="X", sigma="", value=None):
    return line(code, a, b, f"{sigma:>5}{round((value or chord(a, b)) * 1000):9d}")


def options(**columns):
    card = "TEST".ljust(80)
    for name, text in columns.items():
        first = int(name[2:]) - 1
        card = card[:first] + text + card[first + len(text) :]
    return card


def deck(marks, fixed=None, astro=(), directions=(), azimuths=(), distances=(), requests=(), option=""):
    """A deck. Unless told otherwise, every station is fixed, so that each residual is one observation's misfit."""
    constraints = [each if isinstance(each, str) else held(each) for each in (marks if fixed is None else fixed)]
    sections = [map(position, marks), constraints, map(astronomic, astro), directions, azimuths, distances]
    cards = [card for section in sections for card in (*section, "")]
    return [option or options(), *cards, *(line(" ", a, b) for a, b in requests)]


def grid(rows, columns, **fields):
    """A rigid grid of directions and distances, with its first row's ends fixed."""
    marks = {
        (r, c): Mark(f"S {r} {c}", 38 + 0.05 * r, -99 + 0.06 * c + 0.01 * (r % 2))
        for r in range(rows)
        for c in range(columns)
    }
    pairs = [
        (mark, marks[r + down, c + across])
        for (r, c), mark in marks.items()
        for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0))
        if (r + down, c + across) in marks
    ]
    return deck(
        list(marks.values()),
        [marks[0, 0], marks[0, columns - 1]],
        directions=[direction(a, b) for a, b in pairs],
        distances=[distance(a, b) for a, b in pairs if a < b],
        **fields,
    )


def sample(name):
    return (DATASETS / "decks" / f"{name}.trav").read_text().splitlines()


class Adjustment:
    """A deck run through QUIKPROC and TRAV10."""

    def __init__(self, folder, cards, region_k=None, machine=IBM360, region_words=None, **settings):
        self.rig = rig = Rig(folder / f"run{len(list(folder.glob('run*')))}", machine, **settings)
        rig.put("CARDIN", cards)
        rig.run("QUIKPROC" if machine is IBM360 else "QUIKPRC")
        self.ending = rig.run("TRAV10", region_k * K if region_k else region_words)
        if machine is not IBM360 and not self.ending.abend:
            rig.run("POSTPRC", region_words)
        self.listing = rig.listing()
        self.stations, self.observations = rig.entries("station"), rig.entries("observation")
        self.messages = rig.entries("message")
        self.help = " ".join(message["text"] for message in self.messages)
        self.summary, self.normals = {}, {}
        for entry in rig.entries("summary"):
            self.summary |= entry
            self.normals |= entry.get("normals", {})

    @property
    def code(self):
        return getattr(self.ending.abend, "code", self.ending.abend)

    @property
    def positions(self):
        return [(station["latitude"], station["longitude"]) for station in self.stations]

    def residuals(self):
        return [observation["residual"] for observation in self.observations]

    def rows(self, title):
        """The words of each line of a table: those after its heads, up to the next title."""
        found = []
        for part in self.listing.split(f"\n{title}\n\n")[1:]:
            body = part.split("\n\n", 1)[1].split("\f")[0].split("\n\n\n")[0]
            found += [text.split() for text in body.splitlines() if text.strip()]
        return found

    def figure(self, label):
        """The word after a label, where it last stands."""
        return self.listing.rsplit(f"\n{label} ", 1)[1].split()[0]
