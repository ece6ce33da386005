"""Lists the large "observed minus computed" terms (12.10), and says in plain words what they point to."""

from typing import Final

from programs.pages import fixed
from programs.trav10 import records
from programs.trav10.equations import linear_misclosure_m
from programs.trav10.observations import describe
from programs.trav10.records import Observation
from programs.trav10.run import Run

EXCESSIVE_M: Final = 10_000.0

_MOST_EXPLAINED: Final = 5
_MOST_COMPARED: Final = 100  # in the search for a station that they share
_HEAD: Final = f"{'SEQ.':>6} C {'FROM':24} {'TO':30}{'SECONDS':>14}{'METERS':>16}{'LENGTH':>14}"
_AZIMUTHS: Final = (records.ASTRONOMIC_AZIMUTH, records.GEODETIC_AZIMUTH)


class Misclosures:
    """The large terms of one iteration."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.worst: Observation | None = None  # in standard errors
        self.excessive = 0
        self._first_excessive: list[Observation] = []

    def add(self, observation: Observation) -> None:
        """Print a large term."""
        pages = self._run.pages
        if self.worst is None:
            pages.line("LARGE OBSERVED MINUS COMPUTED TERMS")
            pages.line(_HEAD, space=True)
        self.worst = max(self.worst or observation, observation, key=lambda it: abs(it.misclosure) / it.sigma)
        metres = linear_misclosure_m(observation.kind, observation.misclosure, observation.length_m)
        seconds = "" if observation.kind == records.DISTANCE else fixed(observation.misclosure, 14, 2)
        pages.line(
            f"{observation.sequence:6d} {observation.code.decode()} {observation.origin_name.decode()} "
            f"{observation.target_name.decode()}{seconds:14}{fixed(metres, 16, 3)}{fixed(observation.length_m, 14, 3)}"
        )
        if abs(metres) > EXCESSIVE_M:
            self.excessive += 1
            if self.excessive <= _MOST_COMPARED:
                self._first_excessive.append(observation)

    def explain_excessive(self) -> str:
        """Report the first few excessive terms, each at its card, and return what to make of them all."""
        for observation in self._first_excessive[:_MOST_EXPLAINED]:
            self._run.step.report.error(account(observation), observation.line)
        return f"Misclosures over {EXCESSIVE_M:,.0f} m: {self.excessive:,}. {self._likely_cause()}"

    def _likely_cause(self) -> str:
        if self.excessive == 1:
            return "Check that observation's value and names, and the position cards of its stations."
        if 0 < len(shared := self._shared_stations()) <= 2:
            return f"All of them depend on {' and on '.join(shared)}: check the preliminary position, and the name."
        return (
            "Check the position cards of the stations that they share. If most of the network is "
            "wrong, check the datum in column 72 of the option card: on NAD 27, longitudes are west and azimuths "
            "from south."
        )

    def _shared_stations(self) -> list[str]:
        """A direction depends on the first target of its list, as well as on its own ends."""
        abstracts = {each.abstract for each in self._first_excessive if each.abstract}
        first_targets: dict[int, bytes] = {}
        for each in records.read_observations(self._run.step):
            if each.abstract in abstracts:
                first_targets.setdefault(each.abstract, each.target_name)
        stations = (
            {name.rstrip() for name in (each.origin_name, each.target_name, first_targets.get(each.abstract)) if name}
            for each in self._first_excessive
        )
        return [f"'{name.decode()}'" for name in sorted(set.intersection(*stations))]


def account(observation: Observation) -> str:
    """How far an observation misses the preliminary positions."""
    size = abs(observation.misclosure)
    angle = f"{size / 3600:.1f} degrees" if size > 3600 else f"{size:.0f} seconds"
    amount = f"{size:,.1f} m" if observation.kind == records.DISTANCE else angle
    text = f"{describe(observation)} misses the preliminary positions by {amount}."
    if observation.kind == records.DIRECTION:
        text += " It is reckoned from the first direction of its list, whose target may be the one at fault."
    if observation.kind in _AZIMUTHS and size > 175 * 3600:
        text += " On cards, azimuths count from south on NAD 27, and from north on the European datum."
    return text
