"""TRAV10's standard job, sized as sections 8 and 9 of its user instructions say."""

from emulator.datasets import Card
from emulator.machine import IBM360, Machine
from programs.preproc.linkage import PREPROC_STATIONS, least_region_words
from programs.preproc.mending import mend
from programs.trav10.linkage import PROGRAM_WORDS, postprc_words
from programs.trav10.workspace import least_frame, workspace_words
from rockville.errors import InputError
from rockville.jobs import Data, Job, Request, control, in_stream
from rockville.jobs._travdeck import Census, census

# PROFILE only asks for disk space. This much takes a whole disk.
_LARGEST_PROFILE = 10_000_000


def write_job(data: Data, request: Request) -> Job:
    """Edit the travdeck in full, adjust it, and report. Neither job has a time limit that a deck could reach."""
    if request.blocks is not None:
        raise InputError("TRAV10 does not cut a network into blocks. Leave out --blocks, or run trut.")
    cards, warnings = mend(in_stream(data.cards))
    deck = census(cards)
    region_words = request.region_words or _in_core_region(request.machine, deck)
    wrap = _mvt_job if request.machine is IBM360 else _scope_job
    return Job(wrap(request.machine, deck, region_words, cards), warnings=warnings)


def _in_core_region(machine: Machine, deck: Census) -> int:
    """The region in which even a full upper triangle is one partition (8.2.1), or else all the core there is."""
    frame = max(deck.full_triangle, least_frame(deck.stations))
    words = PROGRAM_WORDS[machine.name] + workspace_words(machine, deck.stations, frame, 1, deck.longest_abstract)
    return min(machine.least_region(words), machine.core_words)


def _editing_region(machine: Machine, deck: Census) -> str:
    return machine.region_text(min(least_region_words(machine, deck.stations), machine.core_words))


def _mvt_job(machine: Machine, deck: Census, region_words: int, cards: list[Card]) -> list[Card]:
    """REGION goes on the EXEC card, step by step, since on the JOB card it would be every step's."""
    profile = min(max(deck.full_triangle, 1000), _LARGEST_PROFILE)
    special = [f"EDITOR=PREPROCX,REGION.PREPROC={_editing_region(machine, deck)},"]
    operands = [
        *(special if deck.stations > PREPROC_STATIONS else ()),
        f"REGION.TRAV10={machine.region_text(region_words)}",
    ]
    head = control(
        f"//{deck.name:<8} JOB NGS,ROCKVILLE,TIME=1440",
        f"//         EXEC CCTRAV10,GPS={max(deck.stations, 50)},OBS={max(deck.observations, 300)},PROFILE={profile},",
        *(f"//            {text}" for text in operands),
        "//CARDIN   DD *",
    )
    return [*head, *cards, *control("/*", "//")]


def _scope_job(machine: Machine, deck: Census, region_words: int, cards: list[Card]) -> list[Card]:
    editing, adjusting = _editing_region(machine, deck), machine.region_text(region_words)
    reporting = machine.region_text(min(machine.least_region(postprc_words(deck.stations)), machine.core_words))
    head = control(
        f"{deck.name},CM{max(editing, adjusting, reporting, key=lambda octal: int(octal, 8))},T77777.",
        f"RFL,{editing}.",
        "PREPROX." if deck.stations > PREPROC_STATIONS else "PREPROC.",
        f"RFL,{adjusting}.",
        "TRAV10.",
        f"RFL,{reporting}.",
        "POSTPRC.",
        "~EOR",
    )
    return [*head, *cards, *control("~EOI")]
