"""The runs of TRUT that a file needs. Most need one, and the last is always the one that the user sees.

A free network is run again from its transformed coordinates, so that the listing shows those.
Contributions that are not linear are formed again at each answer, until it stands still.
An observation that may be a gross error is tried against an adjustment of the others.
"""

from collections.abc import Collection, Generator, Iterator
from dataclasses import replace

from rockville.errors import Refusal
from rockville.gama.answer import restate
from rockville.gama.equations import in_metres, misfits, residuals
from rockville.gama.network import CC, Coordinates, Network, Observation
from rockville.gama.plan import Plan, apart
from rockville.gama.weeding import select
from rockville.jobs import Data, Document

SETTLED_METRES = 1e-5
MOST_RUNS = 10  # of one set of observations
MOST_SEARCHES = 10  # for gross errors
# What a gross error leaves in its own residual at the least: a part of the tolerance, and a multiple of its sigma.
TRACE_OF_TOLERANCE = 0.01
TRACE_SIGMAS = 3.0

# Yields each plan to run, and is sent TRUT's result. Ends with the adjusted coordinates, or None after a failure.
Runs = Generator[Plan, Document, Coordinates | None]


class Conversation:
    """Hands the front desk one deck after another, and restates the result of the last."""

    def __init__(self, network: Network) -> None:
        self._runs = _all_runs(network)
        self.plan = next(self._runs)

    def data(self) -> Data:
        return Data(self.plan.cards(), origin=self, again=self._again)

    def _again(self, document: Document) -> Data | None:
        try:
            self.plan = self._runs.send(document)
        except StopIteration as end:
            restate(document, self.plan, end.value)
            return None
        return self.data()


def needs_trial(plan: Plan) -> bool:
    """Whether a first plan may not be the last."""
    return bool(plan.parts or plan.punched.linearised or _beyond_tolerance(plan, plan.selection.start))


def _all_runs(network: Network) -> Runs:
    plan = Plan.of(network, select(network, network.observations))
    at = yield from _settle(plan)
    misclosed = _beyond_tolerance(plan, plan.selection.start)
    last_run = plan
    for _ in range(MOST_SEARCHES):
        for suspects in _suspects(plan, misclosed, at):
            trial = _without(plan, suspects)
            if trial is None:
                continue
            last_run, found = trial, (yield from _settle(trial))
            gross = _beyond_tolerance(plan, found, set(suspects)) if found else {}
            confirmed = [observation for observation in suspects if observation in gross]
            if confirmed and (better := trial if confirmed == suspects else _without(plan, confirmed)):
                plan = last_run = better
                at = found if better is trial else (yield from _settle(better))
                break
        else:
            break
    return at if last_run is plan else (yield from _settle(plan))


def _settle(plan: Plan) -> Runs:
    while True:
        document = yield plan
        if not document["ok"]:
            return None
        adjusted = plan.adjusted(document)
        at = plan.in_datum(adjusted)
        if apart(at, plan.selection.start if plan.punched.linearised else adjusted) < SETTLED_METRES:
            return at
        if plan.run == MOST_RUNS:
            return None
        plan = plan.starting_from(at)


def _beyond_tolerance(plan: Plan, at: Coordinates, doubted: Collection[Observation] = ()) -> dict[Observation, float]:
    """The observations that miss by more than tol-abs, and by how many metres.

    Gama judges an angular misclosure after weighting it. One of less than unit weight is allowed as much more here.
    """
    network, found = plan.network, {}
    for each, value in misfits(plan.selection.observations, at, doubted).items():
        allowance = max(1.0, each.sigma / CC / network.sigma_apr) if each.angular else 1.0
        if (metres := in_metres(each, value, at)) > allowance * network.tolerance_metres:
            found[each] = metres
    return found


def _suspects(plan: Plan, misclosed: dict[Observation, float], at: Coordinates | None) -> Iterator[list[Observation]]:
    """Sets of observations to try the network without.

    Gama rejects all that miss the starting coordinates by tol-abs. But rough coordinates do that to
    good observations too, and those fit once the network is adjusted.
    """
    observations = plan.selection.observations
    doubted = [observation for observation in observations if observation in misclosed]
    if not doubted:
        return
    worst = max(doubted, key=lambda observation: misclosed[observation])
    if at is not None:
        left = residuals(plan.network, observations, at)
        trace_metres = TRACE_OF_TOLERANCE * plan.network.tolerance_metres
        doubted = [
            each
            for each in doubted
            if abs(left[each]) > TRACE_SIGMAS * each.sigma and in_metres(each, left[each], at) > trace_metres
        ]
        worst = max(observations, key=lambda observation: abs(left[observation]) / observation.sigma)
    if doubted:
        yield doubted
        if doubted != [worst]:
            yield [worst]


def _without(plan: Plan, suspects: list[Observation]) -> Plan | None:
    """The same plan without some observations; None if the others do not then determine all its points."""
    network, gone = plan.network, set(suspects)
    try:
        selection = select(network, [o for o in plan.selection.observations if o not in gone], plan.selection.start)
        trial = Plan.of(network, selection)
    except Refusal:
        return None

    def determined(plan: Plan) -> tuple[object, ...]:
        points = {(name, each.vertical) for each in plan.selection.observations for name in network.new_points(each)}
        return points, [part.motions for part in plan.parts]

    if determined(trial) != determined(plan):
        return None
    selection.warnings = list(dict.fromkeys(plan.selection.warnings + selection.warnings))
    return replace(trial, rejected=plan.rejected + suspects)
