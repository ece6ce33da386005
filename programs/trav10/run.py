"""What every phase of the main processor shares: the step, the listing, the options and a few counts."""

from dataclasses import dataclass
from typing import Final, NamedTuple, NoReturn

from emulator.abends import INTENTIONAL, ProgramAbort
from emulator.datasets import Card
from emulator.kernels import Counts, Integers, Reals, kernel
from emulator.step import Step
from programs.geodesy.ellipsoid import RHO, Ellipsoid
from programs.geodesy.vincenty import Line, inverse
from programs.pages import Pages
from programs.trav10.options import Options

BANNER: Final = "NATIONAL GEODETIC SURVEY   TRAV10 - HORIZONTAL NETWORK ADJUSTMENT"
SHORTEST_LINE_M: Final = 0.001


@dataclass
class Run:
    """One run of the main processor."""

    step: Step
    pages: Pages
    options: Options
    stations: int = 0  # NGP
    observations: int = 0  # the last sequence number given, constraints included
    abstracts: int = 0
    longest_abstract: int = 0  # M

    @property
    def degrees_of_freedom(self) -> int:
        """The equation of D.4.3."""
        return self.observations - (2 * self.stations + self.abstracts)

    def error(self, period_lines: list[str], plain: str, line: int = 0) -> None:
        """Print an error in the period's words, and report it in plain ones."""
        self.pages.lines("***** ERROR *****", *period_lines)
        self.step.report.error(plain, line)

    def abort(self, period_lines: list[str], plain: str, line: int = 0) -> NoReturn:
        """Give an error, and end the run with code 200."""
        self.error(period_lines, plain, line)
        raise ProgramAbort(INTENTIONAL)

    def check_code(self, card: Card, codes: str, what: str) -> str:
        """The code in a card's first column. Only an unedited deck can have a wrong one."""
        code = card.text[0]
        if code not in codes:
            *others, last = (each.strip() or "a blank" for each in codes)
            allowed = f"{', '.join(others)} or {last}" if others else last
            self.abort(
                ["ILLEGAL CARD TYPE CODE", card.text[:80]],
                f"Column 1 holds '{code}', but this card stands among the {what}, which take {allowed}. "
                "Correct the code, or see that one blank card ends each section. PREPROC finds all such faults.",
                card.line,
            )
        return code


class Network(NamedTuple):
    """The stations' present positions, in seconds north and east, and their order of elimination."""

    ellipsoid: Ellipsoid
    latitudes: Reals
    longitudes: Reals
    place: Integers
    counts: Counts


def carve_network(step: Step, options: Options, stations: int) -> Network:
    """Room for the positions, and for the order."""
    core = step.core
    latitudes, longitudes = core.reals("latitudes", stations), core.reals("longitudes", stations)
    place = core.integers("order of elimination", stations)
    return Network(options.datum.ellipsoid, latitudes, longitudes, place, step.meter.counts)


@kernel
def line_between(network: Network, origin: int, target: int) -> Line:
    """The geodesic between two stations."""
    return inverse(
        network.ellipsoid,
        float(network.latitudes[origin]) / RHO,
        float(network.longitudes[origin]) / RHO,
        float(network.latitudes[target]) / RHO,
        float(network.longitudes[target]) / RHO,
        network.counts,
    )
