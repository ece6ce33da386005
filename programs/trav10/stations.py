"""Reads the position, constraint and astronomic cards (D.1, items 2 to 4)."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emulator.datasets import Card
from emulator.fortran import bad_field
from emulator.kernels import Reals
from emulator.sequential import RecordWriter
from programs.geodesy.ellipsoid import RHO, radii_m
from programs.pages import dms, fixed
from programs.trav10.equations import wrapped
from programs.trav10.records import LATITUDE, LONGITUDE, STATION, Observation, Station, packed, read_stations
from programs.trav10.run import Network, Run, carve_network
from programs.travdeck import values
from programs.travdeck.additions import CONSTRAINT_VALUE
from programs.travdeck.cards import ASTRONOMIC, CONSTRAINT, POSITION, TRAVIN
from programs.travdeck.reader import UNKNOWN, Entry

POSITION_HEAD = (
    f"{'NO.':>6}  G-NO.  {'NAME':30}{'LATITUDE':>17}{'LONGITUDE':>18}  ELEVATION  GEOID HT.  ZONES        ORDER/TYPE"
)
DELETED = "DELETED OBSERVATION *****"
NO_ABSTRACT = -100  # no two columns can hold it

_LARGEST_DEFLECTION_SECONDS = 120.0  # the greatest known, in the Himalaya, are about 100


class Marks(NamedTuple):
    """What the reductions need of each station, in metres and seconds. NaN is a value that was not given."""

    elevations: Reals
    geoid_heights: Reals
    astronomic_latitudes: Reals
    astronomic_longitudes: Reals
    constrained: NDArray[np.int16]
    last_abstract: NDArray[np.int16]  # the list number of its latest directions, or NO_ABSTRACT

    def height_m(self, station: int) -> float:
        """The height above the ellipsoid; without a geoid height, the elevation (table 1, note 3)."""
        elevation, geoid_height = float(self.elevations[station]), float(self.geoid_heights[station])
        return elevation if math.isnan(geoid_height) else elevation + geoid_height

    def has_heights(self, station: int) -> bool:
        """Whether both the elevation and the geoid height were given."""
        return not math.isnan(self.elevations[station] + self.geoid_heights[station])


def file_positions(run: Run, cards: Iterable[Card]) -> None:
    """Copy the position cards to GPFILE and count them, since core cannot be divided until NGP is known."""
    with run.step.write_records("GPFILE", STATION) as file:
        for card in cards:
            run.check_code(card, " L", "position cards")
            if card.text[POSITION.latitude].isspace():
                raise bad_field(card, POSITION.latitude, "latitude", "punched, unless a blank card is missing above it")
            position = values.read_position(card, run.options.datum)
            file.write(Station(packed(card.text[TRAVIN.card]), card.line, *position))
    run.stations = file.records


def load_positions(run: Run) -> tuple[Network, Marks]:
    """Bring the positions and heights into core, and list them."""
    core, datum = run.step.core, run.options.datum
    network = carve_network(run.step, run.options, run.stations)
    elevations, geoid_heights, latitudes, longitudes = (
        core.reals(name.replace("_", " "), run.stations) for name in Marks._fields[:4]
    )
    constrained, last_abstract = (
        core.carve(name.replace("_", " "), np.int16, run.stations) for name in Marks._fields[4:]
    )
    last_abstract[:] = NO_ABSTRACT
    latitudes[:] = longitudes[:] = math.nan
    run.pages.section("INPUT GEODETIC POSITIONS", POSITION_HEAD)
    for number, station in enumerate(read_stations(run.step, "GPFILE")):
        card = Card(station.card.decode(), station.line)
        network.latitudes[number], network.longitudes[number] = station.latitude, station.longitude
        elevations[number], geoid_heights[number] = map(_or_nan, values.read_heights(card))
        run.pages.line(position_line(number, card, station.latitude, datum.longitude(station.longitude)))
    return network, Marks(elevations, geoid_heights, latitudes, longitudes, constrained, last_abstract)


def release_marks(run: Run) -> None:
    """Once the observations are reduced, heights and astronomic positions are needed no more."""
    run.step.core.release(*(name.replace("_", " ") for name in Marks._fields))


def position_line(number: int, card: Card, latitude: float, punched_longitude: float) -> str:
    """A station under POSITION_HEAD."""
    text = card.text
    elevation, geoid_height = values.read_heights(card)
    zones = " ".join(text[POSITION.zones][start : start + 3] for start in (0, 3, 6))
    return (
        f"{number + 1:6d}  {text[POSITION.source]}  {text[POSITION.name]} {dms(latitude, 5)}  "
        f"{dms(punched_longitude, 5, circle=True)}{_optional(elevation, 11, 2)}{_optional(geoid_height, 11, 1)}"
        f"  {zones}{text[POSITION.order_type]:>8}"
    )


def read_constraints(run: Run, entries: Iterable[Entry], network: Network, marks: Marks, file: RecordWriter) -> None:
    """Turn each constraint into two observations of the input position (12.4)."""
    head = f"{'SEQ.':>6}{'NO.':>6}  {'NAME':30}{'S.E. LAT. (M)':>15}{'S.E. LONG. (M)':>16}"
    run.pages.subsection("INPUT CONSTRAINED POSITIONS", head)
    for card, station, _ in entries:
        run.check_code(card, " ", "constrained positions")
        name = card.text[CONSTRAINT.name]
        if station == UNKNOWN:
            run.pages.line(f"{'':14}{name}  {DELETED}")
            continue
        _warn_of_odd_constraint(run, card, marks.constrained[station])
        marks.constrained[station] = True
        sigmas_m = values.read_constraint_sigmas_m(card)
        shown = "".join(f"{fixed(sigma, 5, 1) if sigma else 'FIXED':>15} " for sigma in sigmas_m)
        run.pages.line(f"{run.observations + 1:6d}{station + 1:6d}  {name}{shown}")
        position = float(network.latitudes[station]), float(network.longitudes[station])
        m, n = radii_m(network.ellipsoid, position[0] / RHO)
        radii = m, n * math.cos(position[0] / RHO)
        for kind, value, sigma_m, radius in zip((LATITUDE, LONGITUDE), position, sigmas_m, radii, strict=True):
            run.observations += 1
            sigma = RHO * sigma_m / radius if sigma_m else values.FIXING_SIGMA_SECONDS
            place = (kind, run.observations, station, station, card.line)
            file.write(Observation(*place, b" ", b"", packed(name), value, value, sigma))


def _warn_of_odd_constraint(run: Run, card: Card, earlier: int) -> None:
    name = card.text[CONSTRAINT.name].rstrip()
    if earlier:
        run.step.report.warning(
            f"'{name}' is constrained more than once. Each card counts as two observations, which raises the "
            "degrees of freedom: remove one.",
            card.line,
        )
    if (card.text[CONSTRAINT_VALUE.latitude] + card.text[CONSTRAINT_VALUE.longitude]).strip():
        run.step.report.warning(
            f"TRAV10 holds '{name}' where its position card puts it, and ignores columns 37-59 of this card. "
            "HOACOS reads them.",
            card.line,
        )


def read_astronomic_positions(run: Run, entries: Iterable[Entry], network: Network, marks: Marks) -> None:
    """Keep each astronomic position, and list it with its deflection of the vertical."""
    datum = run.options.datum
    head = f"{'NO.':>6}  A-NO.  {'NAME':30}{'LATITUDE':>14}{'LONGITUDE':>15}{'XI':>10}{'ETA':>10}  STATE"
    run.pages.subsection("INPUT ASTRONOMIC POSITIONS", head)
    for card, station, _ in entries:
        run.check_code(card, "P", "astronomic positions")
        name = card.text[ASTRONOMIC.name]
        if station == UNKNOWN:
            run.pages.line(f"{'':15}{name}  {DELETED}")
            continue
        latitude, longitude = values.read_astronomic(card, datum)
        for value, kept in ((latitude, marks.astronomic_latitudes), (longitude, marks.astronomic_longitudes)):
            if value is not None:
                if not math.isnan(kept[station]) and kept[station] != value:
                    text = f"This card replaces an earlier astronomic coordinate of '{name.rstrip()}'. Remove one."
                    run.step.report.warning(text, card.line)
                kept[station] = value
        xi, eta = deflections(network, marks, station)
        _warn_of_great_deflection(run, card, xi, eta)
        run.pages.line(
            f"{station + 1:6d}  {card.text[ASTRONOMIC.source]}  {name}"
            f"{'' if latitude is None else dms(latitude, 2):>14}"
            f"{'' if longitude is None else dms(datum.longitude(longitude), 2):>15}"
            f"{_optional(xi, 10, 2)}{_optional(datum.longitude(eta), 10, 2)}{card.text[ASTRONOMIC.state]:>6}"
        )
    if datum.observatory_seconds:
        run.pages.lines(f"ASTRONOMIC LONGITUDES INCLUDE THE OBSERVATORY CORRECTION OF {datum.observatory_seconds} SEC")


def _warn_of_great_deflection(run: Run, card: Card, xi: float, eta: float) -> None:
    for coordinate, seconds in (("latitude", xi), ("longitude", eta)):
        if abs(seconds) > _LARGEST_DEFLECTION_SECONDS:
            run.step.report.warning(
                f"The astronomic {coordinate} of '{card.text[ASTRONOMIC.name].rstrip()}' implies a deflection of the "
                f"vertical of {abs(seconds):,.0f} seconds, more than any on Earth. Check it against the position card.",
                card.line,
            )


def deflections(network: Network, marks: Marks, station: int) -> tuple[float, float]:
    """Xi and eta in seconds, eta to the east. Each is NaN without its astronomic coordinate."""
    latitude = float(network.latitudes[station])
    difference = wrapped(float(marks.astronomic_longitudes[station] - network.longitudes[station]))
    return float(marks.astronomic_latitudes[station]) - latitude, difference * math.cos(latitude / RHO)


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def _optional(value: float | None, width: int, decimals: int) -> str:
    return " " * width if value is None or math.isnan(value) else fixed(value, width, decimals)
