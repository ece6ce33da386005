"""Forms and solves the normal equations until the corrections vanish (section 4.7; D.1, item 9)."""

import math
from collections.abc import Iterator
from typing import Final, NamedTuple, NoReturn

from emulator import operations as op
from emulator.abends import INTENTIONAL, ProgramAbort
from emulator.arithmetic import to_ieee
from emulator.kernels import kernel, subroutine
from programs import first_solution, results
from programs.geodesy.ellipsoid import RHO, radii_m
from programs.pages import fixed
from programs.solver import heresi
from programs.solver.normals import Normals, statistics
from programs.solver.staging import OVERFLOWS, Staging, begin_accumulation, end_accumulation
from programs.trav10 import equations, records
from programs.trav10.equations import Equation, Schreiber
from programs.trav10.observations import describe
from programs.trav10.records import Observation
from programs.trav10.run import Network, Run

CONVERGED_SECONDS: Final = 0.0001
LAST_ITERATION: Final = 4  # the first solution is iteration 0
GOOGE_TOLERANCE: Final = 0.000001
EXCESSIVE_MISCLOSURE_M: Final = 10_000.0

_MOST_NAMED: Final = 20
_MISCLOSURE_HEAD: Final = f"{'SEQ.':>6} C {'FROM':24} {'TO':30}{'SECONDS':>14}{'METERS':>16}{'LENGTH':>14}"


class System(NamedTuple):
    """All that an iteration works on."""

    network: Network
    normals: Normals
    staging: Staging
    equation: Equation
    schreiber: Schreiber


def iterate(run: Run, system: System) -> None:
    """Iterate to convergence, or abort. The last corrections are left in the right-hand side, not yet applied."""
    step, divergences, previous_squares = run.step, 0, math.inf
    worst = None
    for iteration in range(LAST_ITERATION + 1):
        with step.meter.phase("forming normal equations"):
            worst = _accumulate(run, system, iteration) or worst
        with step.meter.phase("solving normal equations"):
            _solve(run, system)
            rms, squares = _summarise(run, system, iteration)
            if iteration == 0:
                first_solution.hand_over(step, _corrections_m(system))
            if max(rms) <= CONVERGED_SECONDS:
                return
            divergences += squares > previous_squares
            if divergences == 2 or not math.isfinite(sum(rms)):
                break
            previous_squares = squares
            step.engine(apply_corrections)(system.network, system.normals)
    _no_convergence(run, worst)


def _accumulate(run: Run, system: System, iteration: int) -> Observation | None:
    """Form the normal equations, and list the large misclosures. Returns the one that is largest in sigmas."""
    step, worst, excessive = run.step, None, 0
    run.pages.subsection(f"ITERATION {iteration}")
    step.engine(begin_accumulation)(system.normals, system.staging)
    for block in step.read_blocks("OBSFILE", records.OBSERVATION):
        if not step.engine(equations.accumulate_block)(*system, block):
            continue
        for each in map(Observation._make, block.tolist()):
            if equations.is_large(each.kind, each.misclosure, each.length_m):
                if worst is None:
                    run.pages.line("LARGE OBSERVED MINUS COMPUTED TERMS")
                    run.pages.line(_MISCLOSURE_HEAD, space=True)
                worst = max(worst or each, each, key=lambda it: abs(it.misclosure) / it.sigma)
                excessive += _list_misclosure(run, each, explain=iteration == 0 and excessive < _MOST_NAMED)
    if worst:
        run.pages.line()
    if excessive:
        cause = (
            f"Misclosures over {EXCESSIVE_MISCLOSURE_M:,.0f} m: {excessive:,}. A station that many of them share has "
            "a wrong preliminary position; otherwise the observation is wrong. If most are wrong, check the datum in "
            "column 72 of the option card: on NAD 27, longitudes are west and azimuths from south."
            if iteration == 0
            else f"The solution diverged: iteration {iteration} has misclosures over {EXCESSIVE_MISCLOSURE_M:,.0f} m. "
            "Look for a blunder among the large terms listed for iteration 0."
        )
        run.abort(["RUN ABORTED DUE TO EXCESSIVE N-TERMS*****"], cause)  # D.4.10
    step.engine(end_accumulation)(system.normals, system.staging)
    return worst


def _list_misclosure(run: Run, observation: Observation, explain: bool) -> bool:
    """Print a large misclosure, and say whether it is excessive."""
    metres = equations.linear_misclosure_m(observation.kind, observation.misclosure, observation.length_m)
    seconds = "" if observation.kind == records.DISTANCE else fixed(observation.misclosure, 14, 2)
    run.pages.line(
        f"{observation.sequence:6d} {observation.code.decode()} {observation.origin_name.decode()} "
        f"{observation.target_name.decode()}{seconds:14}{fixed(metres, 16, 3)}{fixed(observation.length_m, 14, 3)}"
    )
    excessive = abs(metres) > EXCESSIVE_MISCLOSURE_M
    if excessive and explain:
        text = f"{describe(observation)} misses the preliminary positions by {_amount(observation)}."
        if observation.kind == records.DIRECTION:
            text += " It is reckoned from the first direction of its list, whose target may be the one at fault."
        run.step.report.error(text, observation.line)
    return excessive


def _amount(observation: Observation) -> str:
    size = abs(observation.misclosure)
    if observation.kind == records.DISTANCE:
        return f"{size:,.1f} m"
    return f"{size / 3600:.1f} degrees" if size > 3600 else f"{size:.0f} seconds"


def _solve(run: Run, system: System) -> None:
    step, normals = run.step, system.normals
    failures = heresi.reduce(step, normals, GOOGE_TOLERANCE)
    if not failures:
        step.engine(heresi.solve_right_side)(normals)
    report_paging(run, system)
    if failures:
        _singular(run, system, failures)


def report_paging(run: Run, system: System) -> None:
    """Tell the front desk of the transfers so far."""
    overflows = int(system.staging.state[OVERFLOWS])
    results.summary(run.step, normals={**statistics(system.normals), "overflows": overflows})


def _summarise(run: Run, system: System, iteration: int) -> tuple[tuple[float, float], float]:
    """Print the rms corrections to latitude and longitude, and return them with v'Pv."""
    normals, freedom = system.normals, run.degrees_of_freedom
    latitude, longitude, squares = run.step.engine(measure_solution)(normals)
    for text in (
        f"RMS CORRECTION TO LATITUDE  {fixed(latitude, 16, 6)} SEC",
        f"RMS CORRECTION TO LONGITUDE {fixed(longitude, 16, 6)} SEC",
        f"VARIANCE OF UNIT WEIGHT     {fixed(squares / freedom, 16, 6) if freedom else 'UNDEFINED':>16}",
        f"DEGREES OF FREEDOM          {freedom:16d}",
        f"LEAST GOOGE NUMBER          {fixed(float(normals.googe.min()), 16, 6)}",
    ):
        run.pages.line(text)
    results.summary(run.step, iterations=iteration + 1)
    return (latitude, longitude), squares


@subroutine
def measure_solution(normals: Normals) -> tuple[float, float, float]:
    """The rms corrections to latitude and to longitude, and v'Pv."""
    stations = len(normals.googe) // 2
    latitudes = longitudes = 0.0
    for place in range(stations):
        north, east = _correction(normals, place)
        latitudes += north * north
        longitudes += east * east
    normals.processor.counts[op.MULTIPLY] += 2 * stations
    normals.processor.counts[op.ADD] += 2 * stations
    squares = max(0.0, to_ieee(normals.processor.arithmetic, normals.right_side[2 * stations]))
    return math.sqrt(latitudes / stations), math.sqrt(longitudes / stations), squares


@subroutine
def apply_corrections(network: Network, normals: Normals) -> None:
    """Move each station by the solution."""
    for station in range(len(network.place)):
        north, east = _correction(normals, int(network.place[station]))
        network.latitudes[station] += north
        network.longitudes[station] += east
    network.counts[op.ADD] += 2 * len(network.place)


@kernel
def _correction(normals: Normals, place: int) -> tuple[float, float]:
    arithmetic, x = normals.processor.arithmetic, normals.right_side
    return to_ieee(arithmetic, x[2 * place]), to_ieee(arithmetic, x[2 * place + 1])


def _corrections_m(system: System) -> Iterator[float]:
    network = system.network
    for station, place in enumerate(network.place):
        latitude = network.latitudes[station] / RHO
        m, n = radii_m(network.ellipsoid, latitude)
        north, east = _correction(system.normals, place)
        yield from (north / RHO * m, east / RHO * n * math.cos(latitude))


def _singular(run: Run, system: System, failures: int) -> NoReturn:
    """D.4.11, for every unknown that failed. The period's message numbers the station by its order of elimination."""
    run.pages.lines("***** ERROR *****", "***SINGULAR SOLUTION***")
    named = 0
    for number, station in enumerate(records.read_stations(run.step, "GPFILE")):
        place = int(system.network.place[number])
        failed = [name for k, name in enumerate(("latitude", "longitude")) if system.normals.googe[2 * place + k] == 0]
        for name in failed:
            run.pages.line(f"***SOLUTION BROKE DOWN AT STATION {place + 1:4d} {name.upper()}***")
        named += bool(failed)
        if failed and named <= _MOST_NAMED:
            run.step.report.error(
                f"The solution is singular: the observations do not determine the {' or the '.join(failed)} of "
                f"'{station.name}'. The weakness is there, or in a part of the network that holds it. "
                "Add observations or constraints.",
                station.line,
            )
    if named > _MOST_NAMED:
        run.step.report.error(f"In all, {failures:,} unknowns failed. The listing shows each.")
    run.pages.line("*****EXECUTION TERMINATING*****")
    raise ProgramAbort(INTENTIONAL)


def _no_convergence(run: Run, worst: Observation | None) -> NoReturn:
    """D.4.12."""
    advice = "Check the preliminary positions, and the weights of short lines."
    if worst:
        advice += f" {describe(worst)} has the worst misclosure, {_amount(worst)}."
    run.abort(
        ["SLOWLY CONVERGING OR DIVERGING SOLUTION."],
        f"The adjustment did not converge, so no positions are given. {advice}",
        worst.line if worst else 0,
    )
