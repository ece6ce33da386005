"""Reads the deck, in three passes: to count its cards, for the project and its stations, and for the observations."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from emulator.datasets import Card
from emulator.step import Step
from programs.geodesy.ellipsoid import MEAN_RADIUS_M
from programs.havago import input_pages
from programs.havago.cards import COMMENT, LAYOUTS, MAX_STATIONS, STATION, Code
from programs.havago.diagnostics import Diagnostics
from programs.havago.directory import Directory, NoStation
from programs.havago.equations import distance_sigma_m
from programs.havago.fields import CardFault, Fields
from programs.havago.grouping import Grouping
from programs.havago.measurements import read_height, read_observations
from programs.havago.network import COMPONENTS, INVARIABLE, Groups, Station, Stations
from programs.havago.observations import (
    ASTRONOMIC_CONSTRAINTS,
    ASTRONOMIC_DIFFERENCES,
    LINE,
    LINES_FILE,
    OBSERVATION,
    OBSERVATIONS_FILE,
    THEODOLITE,
    Kind,
    Observation,
)
from programs.havago.options import PROJECT_CODES, Options
from programs.havago.survey import Survey
from programs.havago.weights import read_sigmas
from programs.pages import Pages

CARDS_FILE = "CARDIN"

_ASTRONOMIC_UNKNOWNS = ("latitude_unknown", "longitude_unknown")
_WANTED = 1  # marks an astronomic unknown until it is numbered


def read_survey(step: Step, pages: Pages, diagnostics: Diagnostics) -> Survey:
    """Read, check and list every card. Fatal errors are counted, and do not stop the reading (section 10)."""
    codes = Counter(card.text[0] for card in _cards(step, after_option=True))
    options = Options()
    stations = Stations(step.core, min(codes[Code.STATION], MAX_STATIONS))
    with step.core.scope():
        pages.section("INPUT")
        directory = _read_project(step, diagnostics, options, stations, codes[Code.STATION])
        input_pages.print_options(pages, options)
        input_pages.print_stations(pages, stations)
        input_pages.begin_observations(pages)
        grouping = Grouping(step, diagnostics, codes[Code.RECIPROCAL])
        reader = _ObservationReader(step, pages, diagnostics, options, directory, grouping)
        reader.read()
    if diagnostics.errors:
        _suspect_blank_option_card(step, diagnostics)
    groups = Groups(step.core, grouping.of_angles, grouping.of_distances, stations.number_unknowns())
    return Survey(step, options, stations, groups, reader.kinds, reader.lines)


def _suspect_blank_option_card(step: Step, diagnostics: Diagnostics) -> None:
    option = next(_cards(step, after_option=False))
    if not option.text.strip():
        explanation = "This blank card was taken for the option card. If the title is on a later line, remove this one."
        diagnostics.warning("THE OPTION CARD IS BLANK", explanation, option.line)


def _cards(step: Step, after_option: bool) -> Iterator[Card]:
    """The cards, less the comments. The option card may be blank, but other blank cards are only for the eye."""
    cards = (card for card in step.read_cards(CARDS_FILE) if card.text[0] != COMMENT)
    option = next(cards, None)
    if option is not None and not after_option:
        yield option
    yield from (card for card in cards if card.text.strip())


@contextmanager
def _faults_of(card: Card, diagnostics: Diagnostics) -> Iterator[None]:
    try:
        yield
    except CardFault as fault:
        diagnostics.bad_card(card, fault.message, fault.explanation)


def _read_project(step: Step, diagnostics: Diagnostics, options: Options, stations: Stations, count: int) -> Directory:
    if not count:
        raise diagnostics.stop(
            "NO STATIONS",
            "The deck has no station cards, which have S in column 1. HAVAGO has cards of its own, and does not read "
            "a travdeck: `rockville samples havago-ridge` prints an example.",
        )
    directory = Directory(step, stations)
    seen = 0
    for place, card in enumerate(_cards(step, after_option=False)):
        with _faults_of(card, diagnostics):
            if place == 0:
                options.read_option_card(card)
            elif card.text[0] in PROJECT_CODES:
                options.read_project_card(Code(card.text[0]), Fields(card, LAYOUTS[Code(card.text[0])]))
            elif card.text[0] == Code.STATION:
                seen += 1
                if seen > MAX_STATIONS:
                    raise diagnostics.stop(
                        f"MORE THAN {MAX_STATIONS} STATIONS",
                        f"The deck has {count} stations, and HAVAGO holds {MAX_STATIONS}. Divide the project.",
                        card.line,
                    )
                _read_station(Fields(card, STATION), directory)
    return directory


def _read_station(fields: Fields, directory: Directory) -> None:
    number = fields.whole("number", "station number", 1, 99999)
    station = Station(0, 0, 0, 0, 0, number=number, card=fields.card.line)
    try:
        latitude, longitude = fields.latitude(), fields.longitude()
        station = Station(latitude, longitude, read_height(fields), latitude, longitude, *station[5:])
    finally:  # a station with a bad position is listed too, lest every observation of it draw a message
        directory.add(fields.text("name") or str(number), station)


class _ObservationReader:
    """The third pass. It writes the observations and the lines to their files."""

    def __init__(
        self,
        step: Step,
        pages: Pages,
        diagnostics: Diagnostics,
        options: Options,
        directory: Directory,
        grouping: Grouping,
    ) -> None:
        self.kinds = Counter[Kind]()
        self.lines = 0
        self._step = step
        self._pages = pages
        self._diagnostics = diagnostics
        self._options = options
        self._directory = directory
        self._stations = directory.stations
        self._grouping = grouping
        self._serial = 0
        self._stations_sound = not diagnostics.errors
        self._observations_file = step.write_records(OBSERVATIONS_FILE, OBSERVATION)
        self._lines_file = step.write_records(LINES_FILE, LINE)

    def read(self) -> None:
        with self._observations_file, self._lines_file:
            for card in _cards(self._step, after_option=True):
                if card.text[0] not in (*PROJECT_CODES, Code.STATION):
                    with _faults_of(card, self._diagnostics):
                        self._read_card(_code(card), card)
        if not self._diagnostics.errors:
            self._grouping.finish()

    def _read_card(self, code: Code, card: Card) -> None:
        fields = Fields(card, LAYOUTS[code])
        origin, target, missing = self._find_ends(code, fields)
        if code == Code.LINE:
            if not missing:
                self._lines_file.write((origin, target))
                self.lines += 1
        else:
            sigmas = read_sigmas(fields, code, self._options.sigmas)
            any_standpoint = fields.switch("any_standpoint", "flag for several standpoints")
            station = self._stations[origin] if origin and self._stations_sound else None
            for observed, its_sigmas in read_observations(code, fields, sigmas, station):
                self._serial += 1
                serial = -self._serial if missing else self._serial
                observed = observed._replace(origin=origin, target=target, serial=serial, card=card.line)
                input_pages.print_observation(self._pages, observed, fields, its_sigmas)
                if not missing:
                    self._accept(observed, any_standpoint)
        for absent in missing:
            self._diagnostics.warning(f"STATION {absent.text} IS NOT IN THE LIST", absent.explanation, card.line)

    def _find_ends(self, code: Code, fields: Fields) -> tuple[int, int, list[NoStation]]:
        ends, missing = [0, 0], []
        for end, name in enumerate(("origin",) if code in (Code.CONSTRAINT, Code.ASTRONOMIC) else ("origin", "target")):
            try:
                ends[end] = self._directory.find(fields, name)
            except NoStation as absent:
                missing.append(absent)
        if ends[0] == ends[1] != 0:
            raise fields.fault("target", "forepoint", "another station than the standpoint")
        return ends[0], ends[1], missing

    def _accept(self, observed: Observation, any_standpoint: bool) -> None:
        if self._options.invariable and observed.kind in ASTRONOMIC_CONSTRAINTS + ASTRONOMIC_DIFFERENCES:
            self._hold_astronomic(observed)
            return
        self.kinds[observed.kind] += 1
        self._mark_stations(observed)
        if observed.kind == Kind.PLANE_DISTANCE:
            self._check_plane_distance(observed)
        self._observations_file.write(observed._replace(group=self._grouping.group_of(observed, any_standpoint)))

    def _mark_stations(self, observed: Observation) -> None:
        """Note what is constrained, and give an astronomic unknown to each vertical that an observation depends on."""
        kind, table = observed.kind, self._stations.table
        if kind in (Kind.LATITUDE, Kind.LONGITUDE):
            table["held"][observed.origin - 1] |= 1 if kind == Kind.LATITUDE else 2
        if self._options.invariable:
            return
        for axis, name in enumerate(_ASTRONOMIC_UNKNOWNS):
            both_ends = kind in (Kind.HEIGHT_DIFFERENCE, ASTRONOMIC_DIFFERENCES[axis])
            if both_ends or kind in (*THEODOLITE, ASTRONOMIC_CONSTRAINTS[axis]):
                table[name][observed.origin - 1] = _WANTED
            if both_ends:
                table[name][observed.target - 1] = _WANTED
            if kind == ASTRONOMIC_CONSTRAINTS[axis] and not observed.known:
                table[kind.name.lower()][observed.origin - 1] = observed.value

    def _hold_astronomic(self, observed: Observation) -> None:
        """Take an invariable astronomic coordinate, which has no equation (section 7)."""
        kind, row = observed.kind, self._stations.table[observed.origin - 1]
        if kind in ASTRONOMIC_DIFFERENCES:
            self._diagnostics.warning(
                f"LINE {observed.serial} IS IGNORED, ASTRONOMIC COORDINATES ARE INVARIABLE",
                f"This {kind.words} is ignored, because column 67 of the option card makes the astronomic coordinates "
                "invariable. Give each station a card P instead.",
                observed.card,
            )
            return
        name = COMPONENTS[ASTRONOMIC_CONSTRAINTS.index(kind)]
        if row[f"{name}_sigma"]:
            raise CardFault(
                "SECOND ASTRONOMIC CARD FOR ONE STATION",
                f"The {kind.words} of {self._stations.describe(observed.origin)} is invariable, and an earlier card "
                "has given it. Remove one of the two.",
            )
        row[f"{name}_sigma"] = observed.sigma_rate
        if not observed.known:
            row[f"{name}_unknown"], row[f"astronomic_{name}"] = INVARIABLE, observed.value

    def _check_plane_distance(self, observed: Observation) -> None:
        # Equation 4.6 leaves out the convergence of the meridians. This is the worst of it, over all azimuths.
        tangent = abs(math.tan(self._stations[observed.origin].latitude))
        error_m = observed.value**2 * tangent / (3 * math.sqrt(3) * MEAN_RADIUS_M)
        if error_m > distance_sigma_m(observed):
            self._diagnostics.warning(
                f"LINE {observed.serial} IS TOO LONG FOR A PLANE DISTANCE",
                f"The formula for a plane distance may be {error_m * 1000:.1f} mm out over {observed.value:.0f} m, "
                "which is more than the standard error. Give the spatial distance, on a card L.",
                observed.card,
            )


def _code(card: Card) -> Code:
    if card.text[0] not in LAYOUTS:
        found = f"reads '{card.text[0]}'" if card.text[0].strip() else "is blank"
        raise CardFault(
            "ILLEGAL CODE IN COLUMN 1",
            f"The code in column 1 {found}, but should be one of {' '.join(LAYOUTS)}, or {COMMENT} for a comment.",
        )
    return Code(card.text[0])
