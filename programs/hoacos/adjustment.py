"""Adjusts with Dillinger's package until no station moves a centimetre (section 4.5)."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Final, NamedTuple, NoReturn

import numpy as np

from emulator.abends import INTENTIONAL, ProgramAbort
from emulator.kernels import Counts, Integers, Reals, Records, subroutine
from programs import first_solution, results
from programs.hoacos import equations, model, records
from programs.hoacos.equations import Estimates, charge
from programs.hoacos.model import Network
from programs.hoacos.records import Observation, text_of
from programs.hoacos.run import MOST_NAMED, Run
from programs.sparse.package import Ordering, Package

CONVERGED_M: Final = 0.01
MOST_ADJUSTMENTS: Final = 10
AVERAGE_SCALE_SIGMA_PPM: Final = 0.01  # firm, and yet not so heavy as to upset Googe's test
EXCESSIVE_MISCLOSURE_M: Final = 10_000.0  # as in TRAV10
_FEW_GROUPS: Final = 20  # so few scale unknowns are each likely to be in lines all over the network

FORMING_EQUATIONS: Final = "forming observation equations"
REORDERING: Final = "reordering unknowns"
FORMING_NORMALS: Final = "forming normal equations"
SOLVING: Final = "solving normal equations"
UPDATING: Final = "updating coordinates"


class System(NamedTuple):
    """All that an adjustment works on."""

    network: Network
    constrained: Integers  # 1 for each station that is
    estimates: Estimates
    solution: Reals  # of the last adjustment
    covariances: Reals  # of each station's dx and dy, once the matrix is inverted
    package: Package


def open_system(run: Run, network: Network, constrained: Integers) -> System:
    """Carve the vectors, and give the rest of core to the package."""
    core, tally = run.step.core, run.tally
    estimates = Estimates(core.reals("scales", tally.groups), tally.before_scales + 1, np.zeros(2))
    solution = core.reals("solution", tally.unknowns)
    covariances = core.reals("covariances", 4 * tally.stations).reshape(-1, 2, 2)
    border = tally.groups if tally.groups <= _FEW_GROUPS else 0
    package = Package(run.step, tally.unknowns, records.SCRATCH, records.NORMALS, border=border)
    return System(network, constrained, estimates, solution, covariances, package)


def adjust(run: Run, system: System) -> int:
    """Adjust to convergence, and return the number of adjustments. Aborts if there is none."""
    step, worst = run.step, None
    for count in range(1, MOST_ADJUSTMENTS + 1):
        with step.meter.phase(FORMING_EQUATIONS):
            suspect = _form_equations(run, system, explain=count == 1)
        worst = worst or suspect
        if count == 1:
            with step.meter.phase(REORDERING):
                _reorder(run, system.package)
        elif suspect.metres > EXCESSIVE_MISCLOSURE_M:
            break
        with step.meter.phase(FORMING_NORMALS):
            _form_normals(run, system)
        with step.meter.phase(SOLVING):
            failed = system.package.solve()
            system.package.solution(system.solution)
        results.summary(step, iterations=count, normals=system.package.statistics())
        if len(failed) or run.tally.degrees_of_freedom < 0:
            _singular(run, failed)
        if count == 1:
            first_solution.hand_over(step, system.solution[: 2 * run.tally.stations])
        with step.meter.phase(UPDATING):
            shift_m = step.engine(update)(system.network, system.estimates, system.solution, step.meter.counts)
        if shift_m < CONVERGED_M:
            return count
        if shift_m > 10 * EXCESSIVE_MISCLOSURE_M:
            break
    assert worst is not None
    return _no_convergence(run, worst)


class Misclosure(NamedTuple):
    """How far an observation is from the present positions, along its line or across it."""

    metres: float
    observation: Observation


def _form_equations(run: Run, system: System, explain: bool) -> Misclosure:
    """Write the file of equations (section 4.4), and return the largest misclosure."""
    step, worst, excessive = run.step, None, 0
    system.estimates.open_list[:] = 0
    with step.write_records(records.EQUATIONS, records.EQUATION) as file:
        for block in step.read_blocks(records.OBSERVATIONS, records.OBSERVATION):
            formed = np.zeros(len(block), records.EQUATION)
            step.engine(equations.form)(system.network, system.estimates, block, formed, step.meter.counts)
            file.write_all(formed)
            metres = _misclosures_m(block, formed)
            if worst is None or metres.max() > worst.metres:
                worst = Misclosure(float(metres.max()), Observation._make(block[metres.argmax()].item()))
            for k in np.flatnonzero(metres > EXCESSIVE_MISCLOSURE_M) if explain else ():
                excessive += 1
                _list_excessive(run, Misclosure(metres[k], Observation._make(block[k].item())), excessive)
    if excessive:
        run.abort(
            ["RUN ABORTED DUE TO EXCESSIVE MISCLOSURES"],
            f"Misclosures over {EXCESSIVE_MISCLOSURE_M:,.0f} m: {excessive:,}. A station that many of them share has "
            "a wrong preliminary position; otherwise the observation is wrong.",
        )
    assert worst is not None  # every part of the network has a constraint
    return worst


def _misclosures_m(observations: Records, formed: Records) -> Reals:
    angular = (observations["kind"] >= records.DIRECTION) & (observations["kind"] < records.DISTANCE)
    seconds_per_metre = np.hypot(formed["coefficients"][:, 0], formed["coefficients"][:, 1])
    return np.asarray(np.abs(formed["constant"]) / np.where(angular, seconds_per_metre, 1.0))


def _list_excessive(run: Run, misclosure: Misclosure, count: int) -> None:
    metres, observation = misclosure
    run.pages.line(f"L.N. {observation.number:6d}   MISCLOSURE {metres:12.0f} M", space=count == 1)
    if count <= MOST_NAMED:
        text = f"The {observation.described} misses the preliminary positions by {metres:,.0f} m."
        run.step.report.error(text, observation.card)


def _reorder(run: Run, package: Package) -> None:
    """The lines whose accuracies are wanted count as connections, so that their covariances are within the profile."""
    for block in run.step.read_blocks(records.EQUATIONS, records.EQUATION):
        package.adcon(block["unknowns"])
    for block in run.step.read_blocks(records.REQUESTS, records.OBSERVATION):
        package.adcon(unknowns_of_lines(block))
    if run.tally.average_scale:
        package.adcon(_scale_unknowns(run))
    package.neword(Ordering.BANKER if run.options.reorder else Ordering.NONE)


def unknowns_of_lines(lines: Records) -> Integers:
    """The unknowns dx1, dy1, dx2 and dy2 of each line."""
    origins, targets = 2 * lines["origin"], 2 * lines["target"]
    return np.column_stack([origins - 1, origins, targets - 1, targets])


def _scale_unknowns(run: Run) -> Integers:
    return np.arange(run.tally.before_scales + 1, run.tally.unknowns + 1, dtype=np.int32)[None]


def _form_normals(run: Run, system: System) -> None:
    package = system.package
    package.bibb()
    for block in run.step.read_blocks(records.EQUATIONS, records.EQUATION):
        package.adobs(block["unknowns"], block["coefficients"], block["constant"], block["weight"])
    if run.tally.average_scale:  # the sum of the scale corrections is to be zero
        unknowns, total_ppm = _scale_unknowns(run), math.fsum(system.estimates.scales_ppm)
        package.adobs(unknowns, np.ones(unknowns.shape), [-total_ppm], [AVERAGE_SCALE_SIGMA_PPM**-2])
    package.setel()  # which empties the queues


@subroutine
def update(network: Network, estimates: Estimates, solution: Reals, counts: Counts) -> float:
    """Apply a solution, and return the greatest shift of a station."""
    greatest = 0.0
    for station in range(1, len(network.points) + 1):
        dx, dy = float(solution[2 * station - 2]), float(solution[2 * station - 1])
        model.shift(network, station, dx, dy)
        greatest = max(greatest, dx * dx + dy * dy)
        charge(counts, 7, 9, 0, 0, 0)
    for group in range(len(estimates.scales_ppm)):
        estimates.scales_ppm[group] += solution[estimates.first_scale - 1 + group]
    return math.sqrt(greatest)


def _singular(run: Run, failed: Integers) -> NoReturn:
    tally, report = run.tally, run.step.report
    if tally.degrees_of_freedom < 0:
        run.error(
            ["SYSTEM LACKS DEGREES OF FREEDOM, ADJUSTMENT IMPOSSIBLE."],
            f"There are {tally.observations:,} observations, constraints included, for {tally.unknowns:,} unknowns. "
            f"Add at least {-tally.degrees_of_freedom:,} more, or remove stations.",
        )
    if len(failed):
        run.pages.section("THE FOLLOWING UNKNOWNS FAILED THE TOLERANCE TEST")  # Dillinger's appendix
    for first in range(0, len(failed), 10):
        run.pages.line("".join(f"{unknown:10d}" for unknown in failed[first : first + 10]))
    for what, card in islice(_describe_unknowns(run, set(failed[:MOST_NAMED].tolist())), MOST_NAMED):
        report.error(
            f"The solution is singular: the observations do not determine {what}. The weakness is there, or in a part "
            "of the network that holds it. Add observations or constraints.",
            card,
        )
    if len(failed) > MOST_NAMED:
        report.error(f"In all, {len(failed):,} unknowns failed. The listing shows each.")
    raise ProgramAbort(INTENTIONAL)


def _describe_unknowns(run: Run, unknowns: set[int]) -> Iterator[tuple[str, int]]:
    for number, station in enumerate(records.read_stations(run.step), 1):
        axes = [
            axis for axis, unknown in (("latitude", 2 * number - 1), ("longitude", 2 * number)) if unknown in unknowns
        ]
        if axes:
            yield f"the {' or the '.join(axes)} of '{text_of(station.name)}'", station.card
    for each in records.read_observations(run.step):
        if each.unknown in unknowns:
            unknowns.remove(each.unknown)
            what = "orientation of the list" if each.kind == records.DIRECTION else "scale of the group"
            yield f"the {what} that begins with the {each.described}", each.card


def _no_convergence(run: Run, worst: Misclosure) -> NoReturn:
    run.abort(
        ["SLOWLY CONVERGING OR DIVERGING SOLUTION."],
        "The adjustment did not converge, so no positions are given. Check the preliminary positions, and the weights "
        f"of short lines. The {worst.observation.described} has the worst misclosure, {worst.metres:,.1f} m.",
        worst.observation.card,
    )
