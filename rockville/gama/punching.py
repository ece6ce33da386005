"""A network as a TRUT deck. Where TRUT has no card for something, the deck holds an exact equivalent."""

import math
from dataclasses import dataclass, field

import numpy as np

from emulator.card_reader import fold
from programs.trut import cards, entries
from programs.trut.entries import Azimuth, Contributions, Correlated, Distance, Equation, Item, Kind, Pointing, Series
from rockville.errors import Refusal
from rockville.gama.equations import coefficients, middle_angle, misfit, standardized
from rockville.gama.network import CC, GON, MM, Coordinates, Network, Observation, Role, Unknown, direction_sets

MOST_NUMBERS = 99_999
NAME_COLUMNS = 24
DECIMETRE = 0.1

_EQUIVALENTS = {
    "angle": "TRUT has no card for an angle. Each is a series of two directions with 1/sqrt(2) of its sigma",
    "long": f"A series holds {cards.MOST_POINTINGS} directions. A longer set is azimuths with an orientation parameter",
    "correlated": "A series has no weight matrix. Correlated directions are azimuths with an orientation parameter",
    "coordinate": "TRUT has no card for observed coordinates. They are contributions to the normal equations",
    "group": (
        f"A weight matrix covers {cards.MOST_CORRELATED} observations, and no angles. "
        "Other correlated groups are contributions to the normal equations"
    ),
    "height": (
        "A plane deck has no heights. They stand in its list of scale factors, in millimetres, "
        "and their observations are contributions to the normal equations"
    ),
}


@dataclass
class Punched:
    """A deck, and what is needed to read its result."""

    deck: entries.Deck
    numbers: dict[str, int]  # of the points
    equivalents: dict[str, list[int]] = field(default_factory=dict)  # the lines at which each is used
    linearised: bool = False  # whether some contributions hold only near the starting coordinates

    def unknown(self, unknown: Unknown) -> tuple[int, float]:
        """TRUT's number for a coordinate, and the metres in the unit of its contributions."""
        number = self.numbers[unknown[0]]
        if unknown[1] != "height":
            return number if unknown[1] == "north" else -number, DECIMETRE
        return (number, 1.0) if self.deck.options.equations else (cards.SCALE + number, MM)

    def notes(self) -> list[tuple[str, int]]:
        """A warning for each kind of equivalent, at the first line that needs it."""
        return [
            (f"{_EQUIVALENTS[kind]}, which is exact ({len(lines)} in this file).", lines[0])
            for kind, lines in self.equivalents.items()
        ]


def punch(network: Network, observations: list[Observation], holds: list[Observation], start: Coordinates) -> Punched:
    """The deck that adjusts some observations from given coordinates. `holds` are the minimal datum, if any."""
    options = entries.Options(
        title=fold(" ".join(network.description.partition("\n")[0].split())) or "GAMA NETWORK",
        equations=all(observation.vertical for observation in observations),
        sexagesimal=network.sexagesimal,
        a_priori=not network.a_posteriori,
        covariances=bool(holds),
    )
    used = {(name, observation.vertical) for observation in observations for name in observation.points}
    names = [name for name in network.points if (name, False) in used or (name, True) in used]
    puncher = _Puncher(network, start, Punched(entries.Deck(options), _numbers(names)))
    items = [puncher.item(name, vertical) for vertical in (False, True) for name in names if (name, vertical) in used]
    puncher.deck.items += sorted(items, key=lambda item: (item.kind, item.role))
    for group in network.groups(observations):
        puncher.add_group(group)
    for hold in holds:
        puncher.add_contributions([hold], "DATUM")
    return puncher.punched


def _numbers(names: list[str]) -> dict[str, int]:
    """A point whose name is a number keeps it, and the others take those that are left."""
    if len(names) > MOST_NUMBERS:
        raise Refusal(f"There are {len(names):,} points, and TRUT numbers {MOST_NUMBERS:,}. Divide the network.")
    own = {name: int(name) for name in names if name.isascii() and name.isdigit() and len(name) <= 5 and name[0] != "0"}
    taken = set(own.values())
    spare = (number for number in range(1, MOST_NUMBERS + 1) if number not in taken)
    return {name: own.get(name) or next(spare) for name in names}


def _card_name(name: str) -> str:
    """As much of a name as its field holds, clear of column 1 if it could be taken there for a control card."""
    text = fold(name)
    return (text if text[0].isalpha() or text.isalnum() else f" {text}")[:NAME_COLUMNS].rstrip()


class _Puncher:
    def __init__(self, network: Network, start: Coordinates, punched: Punched) -> None:
        self.network, self.start, self.punched = network, start, punched
        self.deck, self.numbers = punched.deck, punched.numbers
        self.orientations: dict[int, int] = {}  # the parameter of each set that has one

    def note(self, equivalent: str, observation: Observation) -> None:
        self.punched.equivalents.setdefault(equivalent, []).append(observation.line)

    def item(self, name: str, vertical: bool) -> Item:
        role = entries.Role.FIXED if self.network.role(name, vertical) is Role.FIXED else entries.Role.INNER
        if not vertical:
            kind, x, y = Kind.STATIONS, self.start.places[name].real, self.start.places[name].imag
        else:
            kind = Kind.UNKNOWNS if self.deck.options.equations else Kind.SCALES
            x, y = self.start.heights[name] / self.punched.unknown((name, "height"))[1], 0.0
        return Item(kind, role, self.numbers[name], x, y, _card_name(name), self.network.points[name].line)

    def add_group(self, group: list[Observation]) -> None:
        """Observations that share orientations or covariances, in the plainest form that TRUT has for them."""
        first, batches = group[0], self.network.correlated(group)
        if equivalent := self.why_contributions(batches):
            self.note(equivalent, first)
            self.add_contributions(group, "GAMA")
            self.punched.linearised |= any(each.angular or each.kind == "distance" for each in group)
        elif first.kind == "angle":
            self.note("angle", first)
            self.add_series(first, [(first.points[1], 0.0), (first.points[2], first.value)], first.sigma / math.sqrt(2))
        elif first.kind == "direction" and len(batches) == len(group) <= cards.MOST_POINTINGS:
            pointings = [Pointing(self.numbers[d.points[1]], d.value / GON, d.sigma / CC, d.line) for d in group]
            self.deck.observations.append(Series(self.numbers[first.points[0]], pointings))
        else:
            for directions in direction_sets(group).values():
                self.note("long" if len(batches) == len(group) else "correlated", directions[0])
                self.add_orientation(directions)
            self.deck.observations += [self.single(b[0]) if len(b) == 1 else self.correlated(b) for b in batches]

    def why_contributions(self, batches: list[list[Observation]]) -> str | None:
        kinds = {observation.kind for batch in batches for observation in batch}
        if kinds & {"north", "east"}:
            return "coordinate"
        if kinds & {"height", "height_difference"} and not self.deck.options.equations:
            return "height"
        for batch in batches:
            if len(batch) > cards.MOST_CORRELATED or (len(batch) > 1 and any(each.kind == "angle" for each in batch)):
                return "group"
        return None

    def add_series(self, angle: Observation, directions: list[tuple[str, float]], sigma: float) -> None:
        pointings = [Pointing(self.numbers[name], value / GON, sigma / CC, angle.line) for name, value in directions]
        self.deck.observations.append(Series(self.numbers[angle.points[0]], pointings))

    def add_orientation(self, directions: list[Observation]) -> None:
        first = directions[0]
        number = self.orientations[first.series] = len(self.orientations) + 1
        value_cc = middle_angle([misfit(direction, self.start) for direction in directions]) / CC
        name = _card_name(f"SET AT {first.points[0]}")
        self.deck.items.append(Item(Kind.ORIENTATIONS, entries.Role.INNER, number, value_cc, 0.0, name, first.line))

    def single(self, observation: Observation) -> entries.Single:
        value, sigma, line = observation.value, observation.sigma, observation.line
        if observation.vertical:
            terms = [(self.numbers[name], sign) for (name, _), sign in coefficients(observation, self.start).items()]
            return Equation(terms[::-1], value, sigma, line)
        origin, target = (self.numbers[name] for name in observation.points)
        if observation.kind == "distance":
            return Distance(origin, target, value, sigma, line=line)
        return Azimuth(origin, target, value / GON, sigma / CC, self.orientations.get(observation.series, 0), line=line)

    def correlated(self, batch: list[Observation]) -> Correlated:
        units = np.array([CC if observation.angular else 1.0 for observation in batch])
        weights = np.linalg.inv(self.network.covariance(batch) / np.outer(units, units))
        return Correlated([self.single(observation) for observation in batch], weights.tolist(), batch[0].line)

    def add_contributions(self, group: list[Observation], area: str) -> None:
        """A'PA, A'PL and L'PL of a group (section 5 of the paper), and its share of the redundancies."""
        unknowns, equations = standardized(self.network, group, self.start)
        numbers, units = zip(*map(self.punched.unknown, unknowns), (cards.RIGHT_HAND_SIDE, 1.0), strict=True)
        equations = equations * units
        normals = equations.T @ equations
        elements = [
            (numbers[row], numbers[column], float(normals[row, column]))
            for row, column in zip(*np.nonzero(np.triu(normals)), strict=True)
        ]
        count = len(group) - len(direction_sets(group))
        elements.append((cards.REDUNDANCIES, cards.REDUNDANCIES, count))
        self.deck.contributions.append(Contributions(elements, area, group[0].line))
