"""Reads and lists the stations, their constraints and their astronomic coordinates (sections 4.3.1 to 4.3.3)."""

import math
from collections.abc import Iterable
from typing import Final, NamedTuple

import numpy as np

from emulator.datasets import Card
from emulator.fortran import bad_field
from emulator.kernels import Reals
from emulator.sequential import RecordWriter
from programs.geodesy.ellipsoid import RHO
from programs.geodesy.spatial import Vector, horizon_at, to_cartesian
from programs.hoacos import records
from programs.hoacos.control import Control
from programs.hoacos.equations import charge, within_half_circle
from programs.hoacos.model import Network
from programs.hoacos.records import Observation, Station, field_of, text_of
from programs.hoacos.run import Run
from programs.pages import dms, fixed
from programs.travdeck import values
from programs.travdeck.additions import CONSTRAINT_VALUE
from programs.travdeck.cards import ASTRONOMIC, CONSTRAINT, POSITION
from programs.travdeck.reader import UNKNOWN, Entry

FIXING_SIGMA_M: Final = 0.0001
LARGEST_DEFLECTION_SECONDS: Final = 600.0  # TRAV10's limit on a Laplace correction
DELETED: Final = "DELETED"

STATION_HEAD: Final = f"{'L.N.':>6}{'NO.':>6}  {'NAME':30}"


class Marks(NamedTuple):
    """What is known of the stations while the observations are read. A value that was not punched is NaN."""

    latitudes: Reals
    longitudes: Reals
    elevations_m: Reals
    geoid_heights_m: Reals
    astronomic_longitudes: Reals
    usual_elevation_m: float

    def position(self, station: int) -> Vector:
        """B, L and H. A missing elevation is the mean of the others, and a missing geoid height zero."""
        elevation, geoid_height = float(self.elevations_m[station - 1]), float(self.geoid_heights_m[station - 1])
        height_m = self.usual_elevation_m if math.isnan(elevation) else elevation
        height_m += 0.0 if math.isnan(geoid_height) else geoid_height
        return float(self.latitudes[station - 1]), float(self.longitudes[station - 1]), height_m

    def has_heights(self, station: int) -> bool:
        """Whether both the elevation and the geoid height were given."""
        return not math.isnan(self.elevations_m[station - 1] + self.geoid_heights_m[station - 1])


def file_positions(run: Run, cards: Iterable[Card]) -> None:
    """List the position cards and copy them to the disk, since core cannot be divided until they are counted."""
    head = f"{STATION_HEAD}{'LATITUDE':>16}{'LONGITUDE':>18}{'ELEVATION':>12}{'G.H.':>8}{'CLASS':>8}"
    run.pages.section("GEODETIC POSITIONS", head)
    with run.step.write_records(records.STATIONS, records.STATION) as file:
        for card in cards:
            run.check_code(card, " L", "position cards")
            if card.text[POSITION.latitude].isspace():
                raise bad_field(card, POSITION.latitude, "latitude", "punched. Is a blank card missing above it?")
            latitude, longitude = (seconds / RHO for seconds in values.read_position(card, run.datum))
            elevation, geoid_height = (math.nan if each is None else each for each in values.read_heights(card))
            name, order_type = card.text[POSITION.name], card.text[POSITION.order_type]
            file.write(
                Station(field_of(name), card.line, latitude, longitude, elevation, geoid_height, field_of(order_type))
            )
            run.pages.line(
                f"{run.next_number():6d}{file.records:6d}  {name}{dms(RHO * latitude, 5)}  "
                f"{run.longitude_text(longitude, 5)}{optional(elevation, 12, 2)}{optional(geoid_height, 8, 1)}"
                f"{order_type:>8}"
            )
    run.tally.stations = file.records


def carve_network(run: Run) -> Network:
    """The arrays that last the whole run."""
    core, stations = run.step.core, run.tally.stations
    points, horizons = core.reals("X, Y and Z", 3 * stations), core.reals("sines and cosines", 4 * stations)
    return Network(run.datum.ellipsoid, points.reshape(stations, 3), horizons.reshape(stations, 4))


def load_positions(run: Run, network: Network) -> Marks:
    """Place the stations in space, each with its geodetic horizon until an astronomic card replaces that."""
    stations = run.tally.stations
    table = run.step.core.reals("input positions", 5 * stations).reshape(5, stations)
    without_elevation = None
    for number, station in enumerate(records.read_stations(run.step)):
        table[:, number] = station.latitude, station.longitude, station.elevation_m, station.geoid_height_m, math.nan
        if math.isnan(station.elevation_m):
            without_elevation = without_elevation or station
    latitudes, longitudes, elevations, geoid_heights, astronomic_longitudes = table
    known = int(np.count_nonzero(~np.isnan(elevations)))
    usual_m = float(np.nansum(elevations)) / max(1, known)
    marks = Marks(latitudes, longitudes, elevations, geoid_heights, astronomic_longitudes, usual_m)
    for number in range(stations):
        position = marks.position(number + 1)
        network.points[number] = to_cartesian(network.ellipsoid, *position)
        network.horizons[number] = horizon_at(*position[:2])
        charge(run.step.meter.counts, 8, 12, 3, 1, 4)
    if without_elevation:
        run.step.report.warning(
            f"HOACOS needs every height. Stations without an elevation: {stations - known:,}, of which the first is "
            f"'{text_of(without_elevation.name)}'. They are given {usual_m:.0f} m, the mean of the others: "
            "punch even a rough elevation in columns 60-65.",
            without_elevation.card,
        )
    return marks


def read_constraints(run: Run, entries: Iterable[Entry], marks: Marks, control: Control, file: RecordWriter) -> None:
    """Turn each constraint into two observations, of its own coordinates or else of the preliminary ones."""
    head = f"{STATION_HEAD}{'LATITUDE':>16}{'LONGITUDE':>18}{'CONSTRAINTS':>16}"
    for count, (card, place, _) in enumerate(entries):
        if count == 0:
            run.pages.section("CONSTRAINED POSITIONS", head)
        run.check_code(card, " ", "constrained positions")
        name, station, number = card.text[CONSTRAINT.name], place + 1, run.next_number()
        if place == UNKNOWN:
            run.pages.line(f"{number:6d}{'':8}{name}  {DELETED}")
            continue
        latitude, longitude = _constraint_values(run, card)
        sigmas_m = values.read_constraint_sigmas_m(card)
        run.pages.line(
            f"{number:6d}{station:6d}  {name}{_coordinates(run, latitude, longitude, 5)}"
            + "".join(fixed(sigma_m or 0.0, 8, 1) for sigma_m in sigmas_m)
        )
        if not control.constrain(station):
            text = "Each card counts as two observations, which raises the degrees of freedom: remove one."
            run.step.report.warning(f"'{name.rstrip()}' is constrained more than once. {text}", card.line)
        for kind, value in ((records.LATITUDE, latitude), (records.LONGITUDE, longitude)):
            held = marks.position(station)[kind] if value is None else value
            sigma_m = sigmas_m[kind] or FIXING_SIGMA_M
            file.write(Observation(kind, station, 0, field_of(name), b"", number, card.line, held, sigma_m))
        run.tally.constraints += 1


def _constraint_values(run: Run, card: Card) -> tuple[float | None, float | None]:
    latitude = longitude = None
    if not card.text[CONSTRAINT_VALUE.latitude].isspace():
        latitude = values.read_latitude(card, CONSTRAINT_VALUE.latitude, 5, "constrained latitude") / RHO
    if not card.text[CONSTRAINT_VALUE.longitude].isspace():
        punched = values.read_angle(card, CONSTRAINT_VALUE.longitude, 3, 5, "constrained longitude")
        longitude = run.datum.longitude(punched) / RHO
    return latitude, longitude


def read_astronomic_coordinates(run: Run, entries: Iterable[Entry], network: Network, marks: Marks) -> None:
    """Overwrite the sines and cosines of each coordinate that is given."""
    for count, (card, place, _) in enumerate(entries):
        if count == 0:
            run.pages.section("ASTRONOMIC COORDINATES", f"{STATION_HEAD}{'LATITUDE':>13}{'LONGITUDE':>15}")
        run.check_code(card, "P", "astronomic positions")
        name, number = card.text[ASTRONOMIC.name], run.next_number()
        if place == UNKNOWN:
            run.pages.line(f"{number:6d}{'':8}{name}  {DELETED}")
            continue
        latitude, longitude = (None if each is None else each / RHO for each in values.read_astronomic(card, run.datum))
        run.pages.line(f"{number:6d}{place + 1:6d}  {name}{_coordinates(run, latitude, longitude, 2)}")
        _check_vertical(run, card, place + 1, marks, latitude, longitude)
        if latitude is not None:
            network.horizons[place, :2] = math.sin(latitude), math.cos(latitude)
            run.tally.astronomic_latitudes += 1
        if longitude is not None:
            network.horizons[place, 2:] = math.sin(longitude), math.cos(longitude)
            marks.astronomic_longitudes[place] = longitude
            run.tally.astronomic_longitudes += 1
        charge(run.step.meter.counts, 6, 6, 0, 0, 4)


def _check_vertical(
    run: Run, card: Card, station: int, marks: Marks, latitude: float | None, longitude: float | None
) -> None:
    """A mispunched astronomic coordinate would tilt the horizon of every direction from the station."""
    name, geodetic = card.text[ASTRONOMIC.name].rstrip(), marks.position(station)
    xi = 0.0 if latitude is None else latitude - geodetic[0]
    eta = 0.0 if longitude is None else within_half_circle(longitude - geodetic[1]) * math.cos(geodetic[0])
    if (seconds := RHO * math.hypot(xi, eta)) > LARGEST_DEFLECTION_SECONDS:
        run.step.report.warning(
            f"The vertical at '{name}' is deflected by {seconds:,.0f} seconds, far more than any real one, and HOACOS "
            "uses it as given. Check this card against the station's position card.",
            card.line,
        )
    earlier = float(marks.astronomic_longitudes[station - 1])
    if longitude is not None and not math.isnan(earlier) and earlier != longitude:
        run.step.report.warning(
            f"This card replaces an earlier astronomic position of '{name}'. Remove one.", card.line
        )


def _coordinates(run: Run, latitude: float | None, longitude: float | None, decimals: int) -> str:
    width = 11 + decimals
    return (
        f"{'' if latitude is None else dms(RHO * latitude, decimals):{width}}  "
        f"{'' if longitude is None else run.longitude_text(longitude, decimals):{width}}"
    )


def optional(value: float, width: int, decimals: int) -> str:
    """A number, or blanks for a NaN."""
    return " " * width if math.isnan(value) else fixed(value, width, decimals)
