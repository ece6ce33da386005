"""Makes a travdeck of tables. In the tables longitudes are east and azimuths from north, whatever the datum."""

import re
from collections.abc import Sequence
from decimal import Decimal

from emulator.card_reader import fold
from emulator.datasets import Card
from programs.names import nearest_name
from programs.preproc.checks import (
    GREATEST_GEOID_HEIGHT_DM,
    OPTION_CHECKS,
    WITHOUT_ELEVATION,
    WITHOUT_GEOID_HEIGHT,
    faults,
    name_check,
)
from programs.travdeck.cards import (
    ANGULAR,
    ASTRONOMIC,
    AZIMUTH_CODES,
    CONSTRAINT,
    DIRECTION_CODES,
    DISTANCE,
    DISTANCE_CODES,
    OPTION,
    POSITION,
    Section,
)
from programs.travdeck.values import DISTANCES, EUROPEAN, HALF_CIRCLE, NAD_1927, Datum
from rockville.errors import InputError
from rockville.files import Source
from rockville.tables import cells
from rockville.tables.columns import KINDS, OBSERVATIONS, OPTIONS, STATIONS
from rockville.tables.punch import Keypunch
from rockville.tables.sheets import Row, read_tables

_DATUMS = {
    **dict.fromkeys(("NAD27", "NAD1927", "NORTHAMERICANDATUMOF1927"), NAD_1927),
    **dict.fromkeys(("EUROPEAN", "EUROPEANDATUM", "ED50", "ED1950"), EUROPEAN),
}
_TYPES = {  # each word for a type: its section, and the code that it implies
    "direction": (Section.DIRECTIONS, "1"),
    "azimuth": (Section.AZIMUTHS, ""),
    "astronomic azimuth": (Section.AZIMUTHS, "A"),
    "geodetic azimuth": (Section.AZIMUTHS, "J"),
    "distance": (Section.DISTANCES, ""),
    "slope distance": (Section.DISTANCES, "X"),
    "sea level distance": (Section.DISTANCES, "C"),
    "accuracy": (Section.ACCURACIES, " "),
}
_CODES = {
    Section.DIRECTIONS: DIRECTION_CODES,
    Section.AZIMUTHS: AZIMUTH_CODES,
    Section.DISTANCES: DISTANCE_CODES,
    Section.ACCURACIES: " ",
}
_FOREIGN_COLUMNS = {  # a value in one of these would be lost
    Section.DIRECTIONS: ("sigma_mm", "sigma_ppm"),
    Section.AZIMUTHS: ("sigma_mm", "sigma_ppm"),
    Section.DISTANCES: ("sigma",),
    Section.ACCURACIES: ("value",),
}
_ORDER_TYPES = {(True, True): "11", (False, True): "34", (True, False): "44", (False, False): "49"}  # by heights given
_MOST_UNKNOWN_NAMES = 10


def tables_to_deck(sources: Sequence[Source], datum_name: str | None = None) -> tuple[list[Card], list[str]]:
    """The cards, in the user's own letters and each with its row as its line; and the warnings."""
    warnings: list[str] = []
    tables = [table for source in sources for table in read_tables(source, warnings)]
    rows = {kind: [row for table in tables if table.kind == kind for row in table.rows] for kind in KINDS}
    for kind in (STATIONS, OBSERVATIONS):
        if not rows[kind]:
            raise InputError(
                f"There are no {kind.name} in {' or '.join(source.name for source in sources)}. Give both tables: "
                "`rockville convert stations.csv observations.csv`."
            )
    deck = _Deck(_datum(rows[STATIONS], datum_name, warnings), warnings)
    for row in rows[STATIONS]:
        deck.add_station(row)
    for row in rows[OBSERVATIONS]:
        deck.add_observation(row)
    return deck.finish(_option_card(rows[OPTIONS], deck.datum), rows[STATIONS][0]), warnings


def _datum(stations: list[Row], chosen: str | None, warnings: list[str]) -> Datum:
    datum = _DATUMS[chosen.upper()] if chosen else None
    for row in (row for row in stations if row["datum"]):
        named = _DATUMS.get(re.sub(r"\W|_", "", row["datum"].upper()))
        if named is None:
            raise row.refusal("datum", "is not a travdeck's datum. It has NAD27 and European, and nothing is shifted.")
        if datum not in (None, named):
            raise row.refusal("datum", "is not the datum named before. A deck has one.")
        datum = named
    if datum is None:
        warnings.append("No datum is named, so NAD27 was taken. Add a column headed datum, with NAD27 or European.")
    return datum or NAD_1927


def _option_card(rows: list[Row], datum: Datum) -> str:
    card = OPTION.punch(european="1" if datum == EUROPEAN else "")
    known = [name for name in OPTION.fields if name != "european"]
    for row in rows:
        name = row["option"].lower().replace(" ", "_")
        if name not in known:
            raise row.refusal("option", f"is not an option. They are {', '.join(known)}.")
        punch = Keypunch(row, {})
        punch.card, field = card, OPTION.fields[name]
        if name == "deck_name":
            punch.put(field, fold(row["value"]).ljust(field.stop), "value")
        elif field.stop - field.start == 1 and not row["value"].isdecimal():
            punch.put(field, "1" if cells.flag(row, "value") else "")
        else:
            punch.text(field, "value")
        card = punch.card
        if found := faults(card, OPTION_CHECKS):
            raise row.refusal("value", f"will not do in {found[0].explain(card)}")
    return card


class _Deck:
    """A deck as it is being punched."""

    def __init__(self, datum: Datum, warnings: list[str]) -> None:
        self.datum = datum
        self._warnings = warnings
        self._sections: dict[Section, list[Card]] = {section: [] for section in Section}
        self._stations: dict[str, Row] = {}
        self._unknown: set[str] = set()
        self._rounded: dict[str, list[Row]] = {}
        self._abstracts: dict[tuple[str, int], set[str]] = {}  # the targets of each; the last is still open

    def add_station(self, row: Row) -> None:
        """Punch a position card, and the constraint and astronomic cards that the row calls for."""
        punch = self._station_card(row)
        first = self._stations.setdefault(fold(row["name"]), row)
        if first is not row:
            raise row.refusal("name", f"is the name in row {first.number} too, capitals and accents apart.")
        if illegal := faults(fold(punch.card), [name_check(POSITION.name)]):
            self._warnings.append(f"{row.place('name')}: PREPROC will refuse it, in {illegal[0].explain(punch.card)}")
        if row["code"].upper() not in ("", "L"):
            raise row.refusal("code", "is not a position card's code, which is L or nothing.")
        for field, column in ((POSITION.code, "code"), (POSITION.source, "source")):
            punch.text(field, column)
        punch.put(POSITION.zones, row["zones"].ljust(POSITION.zones.stop - POSITION.zones.start), "zones")
        for column, field in (("latitude", POSITION.latitude), ("longitude", POSITION.longitude)):
            if not self._coordinate(punch, field, column, 5):
                raise row.refusal(column, "will not do: every station needs a preliminary position.")
        self._heights(punch)
        self._add(Section.POSITIONS, punch)
        self._constraint(row)
        self._astronomic(row)

    def add_observation(self, row: Row) -> None:
        """Punch an observation or an accuracy request."""
        section, code = _classify(row)
        punch = Keypunch(row, self._rounded)
        punch.put(ANGULAR.code, code)
        self._ends(punch)
        for column in _FOREIGN_COLUMNS[section]:
            if row[column]:
                raise row.refusal(
                    column,
                    "is not read on this type of row. An angle has sigma, in seconds; a distance has sigma_mm and "
                    "sigma_ppm; an accuracy request has only its stations.",
                )
        if section != Section.ACCURACIES:
            _provenance(punch)
            if not row["value"]:
                raise row.refusal("value", "is not an observation. Give the value, or remove the row.")
        if section == Section.DISTANCES:
            _distance(punch)
        elif section != Section.ACCURACIES:
            self._angular(punch, section)
        self._add(section, punch)

    def finish(self, option_card: str, first_station: Row) -> list[Card]:
        """The cards in their order, with the blank ones."""
        if not self._sections[Section.CONSTRAINTS]:
            raise InputError(f"{first_station.table.file}: no station is fixed. Put yes in a column headed fixed.")
        for column, rows in self._rounded.items():
            others = f", like {len(rows) - 1} more in this column" if len(rows) > 1 else ""
            self._warnings.append(f"{rows[0].place(column)}: {rows[0][column]} was rounded to fit its card{others}.")
        cards = [Card(option_card)]
        for section in Section:
            cards += [*self._sections[section], Card("")]
        return [Card(text.rstrip(), line) for text, line in cards[:-1]]

    def _add(self, section: Section, punch: Keypunch) -> None:
        self._sections[section].append(Card(punch.card, punch.row.number))

    def _station_card(self, row: Row) -> Keypunch:
        punch = Keypunch(row, self._rounded)
        punch.name(POSITION.name, "name")
        return punch

    def _coordinate(self, punch: Keypunch, field: slice, column: str, decimals: int) -> bool:
        """Punch a latitude or a longitude, and say whether there was one."""
        row, is_latitude = punch.row, column.endswith("latitude")
        given = cells.angle(row, column, "NS" if is_latitude else "EW")
        if given is None:
            return False
        seconds, has_side = given
        if is_latitude and not 0 <= seconds <= HALF_CIRCLE / 2:
            raise row.refusal(column, "is not from 0 to 90 degrees north, which is all that a travdeck can hold.")
        if not is_latitude and self.datum == NAD_1927 and seconds and not has_side:
            raise row.refusal(column, "could be east, or west as on NAD27's cards. Add W or E, or name the datum.")
        punch.angle(field, seconds if is_latitude else -self.datum.k * seconds, decimals)
        return True

    def _heights(self, punch: Keypunch) -> None:
        row, field = punch.row, POSITION.elevation
        if cells.flag(row, "scaled") and row["elevation"]:
            punch.put(field, "SC")
            punch.number(slice(field.start, field.stop - 2), "elevation", 0)
        else:
            punch.number(field, "elevation", 2)
        if abs(punch.number(POSITION.geoid_height, "geoid_height", 1) or 0) > GREATEST_GEOID_HEIGHT_DM:
            raise row.refusal("geoid_height", "is outside -50 to 50 metres, which is all that PREPROC accepts.")
        order_type = row["order_type"] or _ORDER_TYPES[bool(row["elevation"]), bool(row["geoid_height"])]
        for column, excused in (("elevation", WITHOUT_ELEVATION), ("geoid_height", WITHOUT_GEOID_HEIGHT)):
            if not row[column] and order_type not in excused:
                raise row.refusal(column, f"will do only if order_type is empty or one of {', '.join(excused)}.")
        punch.put(POSITION.order_type, order_type, "order_type")

    def _constraint(self, row: Row) -> None:
        punch = self._station_card(row)
        sigmas = {
            "constraint_sigma_latitude": CONSTRAINT.sigma_latitude,
            "constraint_sigma_longitude": CONSTRAINT.sigma_longitude,
        }
        for column, field in sigmas.items():
            if row[column] and row["fixed"] and not cells.flag(row, "fixed"):
                raise row.refusal(column, "constrains a station whose column fixed says no. Change one of them.")
            punch.sigma(field, column, typed_point=True)
        if cells.flag(row, "fixed") or any(row[column] for column in sigmas):
            self._add(Section.CONSTRAINTS, punch)

    def _astronomic(self, row: Row) -> None:
        punch = self._station_card(row)
        punch.put(ASTRONOMIC.code, "P")
        punch.text(ASTRONOMIC.source, "astro_source")
        punch.text(ASTRONOMIC.state, "astro_state")
        latitude = self._coordinate(punch, ASTRONOMIC.latitude, "astro_latitude", 2)
        if self._coordinate(punch, ASTRONOMIC.longitude, "astro_longitude", 2) or latitude:
            self._add(Section.ASTRONOMIC, punch)

    def _ends(self, punch: Keypunch) -> None:
        row = punch.row
        for column, field in (("from", ANGULAR.origin), ("to", ANGULAR.target)):
            punch.name(field, column)
            name = fold(row[column])
            if name not in self._stations and name not in self._unknown and len(self._unknown) < _MOST_UNKNOWN_NAMES:
                self._unknown.add(name)
                nearest = nearest_name(name, self._stations)
                hint = f" The nearest known name is '{self._stations[nearest]['name']}'." if nearest else ""
                self._warnings.append(f"{row.place(column)}: '{row[column]}' is not among the stations.{hint}")
        if fold(row["from"]) == fold(row["to"]):
            raise row.refusal("to", "is the observing station too. Correct one of the names.")

    def _angular(self, punch: Keypunch, section: Section) -> None:
        row = punch.row
        seconds, _ = cells.angle(row, "value") or (Decimal(), False)
        if section == Section.AZIMUTHS and self.datum == NAD_1927:
            seconds += int(HALF_CIRCLE)
        punch.angle(ANGULAR.value, seconds, 2)
        punch.sigma(ANGULAR.sigma, "sigma")
        if section == Section.DIRECTIONS:
            punch.put(ANGULAR.abstract, f"{self._abstract(row):02d}", "abstract")
            punch.put(ANGULAR.visible, "V" if cells.flag(row, "visible") else "")

    def _abstract(self, row: Row) -> int:
        """The number of a direction's list. Two rounds taken for one, or one for two, would change the result."""
        number = cells.whole(row, "abstract")
        key = fold(row["from"]), 1 if number is None else number
        if key in self._abstracts and key != next(reversed(self._abstracts)):
            raise row.refusal(
                "from",
                f"has abstract {key[1]} in earlier rows, with other directions between. Keep the rows of one round "
                "together, and give each round at a station its own number in a column headed abstract.",
            )
        targets = self._abstracts.setdefault(key, set())
        if number is None and fold(row["to"]) in targets:
            raise row.refusal("to", "is sighted again. Number the rounds at this station in a column headed abstract.")
        targets.add(fold(row["to"]))
        return key[1]


def _classify(row: Row) -> tuple[Section, str]:
    """The section and the code of an observation. Either column will do, where it says enough."""
    word, code = re.sub(r"[\s_-]+", " ", row["type"].lower()), row["code"].upper()
    coded = next((section for section, codes in _CODES.items() if code in tuple(codes)), None)
    if code and coded is None:
        raise row.refusal("code", f"is not a code. They are {DIRECTION_CODES}, {AZIMUTH_CODES} and {DISTANCE_CODES}.")
    if not word and coded is not None:
        return coded, code
    if word not in _TYPES:
        raise row.refusal("type", f"is not a type. They are {', '.join(_TYPES)}.")
    section, implied = _TYPES[word]
    if code and (
        coded != section or (" " in word and _observed_on_the_ground(code) != _observed_on_the_ground(implied))
    ):
        raise row.refusal("code", f"is not a code of the type {word}. Change one of them.")
    if not code and not implied:
        kinds = " or ".join(kind for kind in _TYPES if kind.endswith(f" {word}"))
        raise row.refusal("type", f"does not say how it is to be reduced. Write {kinds}, or give a code.")
    return section, code or implied


def _observed_on_the_ground(code: str) -> bool:
    """True of astronomic azimuths and slope distances; false of those already reduced."""
    return code in "AB" or (code in DISTANCES and DISTANCES[code].mark_to_mark)


def _provenance(punch: Keypunch) -> None:
    """The source document and the date, which do not enter the adjustment."""
    row = punch.row
    punch.text(ANGULAR.source, "source")
    punch.put(ANGULAR.day, fold(row["day"]).zfill(3) if row["day"] else "", "day")
    year = cells.whole(row, "year")
    if year is not None and not 1800 <= year < 2800:
        raise row.refusal("year", "is not a year from 1800 on. Give all four digits.")
    punch.put(ANGULAR.year, "" if year is None else f"{year % 1000:03d}")


def _distance(punch: Keypunch) -> None:
    if (punch.number(DISTANCE.value, "value", 3) or 0) <= 0:
        raise punch.row.refusal("value", "is not a distance greater than zero.")
    punch.sigma(DISTANCE.sigma_mm, "sigma_mm", typed_point=True)
    punch.sigma(DISTANCE.sigma_ppm, "sigma_ppm")
