"""HOACOS's standard job. The period's followed QUIKPROC; this one edits the deck in full."""

from collections.abc import Sequence
from itertools import groupby

from emulator.datasets import Card
from emulator.machine import IBM360
from programs.hoacos.linkage import PROGRAM_WORDS
from programs.hoacos.workspace import in_core_words
from programs.preproc.linkage import PREPROC_STATIONS, least_region_words
from programs.preproc.mending import mend
from programs.travdeck.additions import RELATIVE_DISTANCE
from programs.travdeck.cards import ANGULAR, DIRECTION_CODES, DISTANCE_CODES
from rockville.errors import InputError
from rockville.jobs import Data, Job, Request, control, in_stream
from rockville.jobs._travdeck import Census, census

# PROFILE only asks for disk space. With its secondary extents, the larger takes a whole disk.
_PROFILES = (3000, 2_000_000)


def write_job(data: Data, request: Request) -> Job:
    """Edit the travdeck and adjust it, in core if the machine could hold its whole triangle."""
    if request.blocks is not None:
        raise InputError("HOACOS does not cut a network into blocks. Leave out --blocks, or run trut.")
    cards, warnings = mend(in_stream(data.cards))
    machine, deck = request.machine, census(cards)
    unknowns = 2 * deck.stations + _most_lists_and_groups(cards)
    in_core = PROGRAM_WORDS[machine.name] + in_core_words(machine, deck.stations, unknowns)
    editing, adjusting = (
        min(machine.least_region(words), machine.core_words)
        for words in (least_region_words(machine, deck.stations), in_core)
    )
    regions = machine.region_text(editing), machine.region_text(request.region_words or adjusting)
    if machine is IBM360:
        return Job([*_mvt_head(deck, unknowns, *regions), *cards, *control("/*", "//")], warnings=warnings)
    return Job([*_scope_head(deck, *regions), *cards, *control("~EOI")], warnings=warnings)


def _most_lists_and_groups(cards: Sequence[Card]) -> int:
    """A bound on the unknowns that are not coordinates."""
    texts = [card.text for card in cards]
    lists = groupby(
        (text[ANGULAR.origin], text[ANGULAR.abstract]) for text in texts if text[:1] in set(DIRECTION_CODES)
    )
    groups = groupby(text[RELATIVE_DISTANCE.group] for text in texts if text[:1] in set(DISTANCE_CODES))
    return sum(1 for _ in lists) + sum(1 for _ in groups) + 1


def _mvt_head(deck: Census, unknowns: int, editing: str, adjusting: str) -> list[Card]:
    profile = min(max(unknowns * (unknowns + 1) // 2, _PROFILES[0]), _PROFILES[1])
    editor = "PREPROCX" if deck.stations > PREPROC_STATIONS else "PREPROC"
    return control(
        f"//{deck.name:<8} JOB NGS,ROCKVILLE,TIME=1440",
        f"//         EXEC CCHOACOS,GPS={max(deck.stations, 50)},OBS={max(deck.observations, 300)},PROFILE={profile},",
        f"//            EDITOR={editor},REGION.EDIT={editing},REGION.HOACOS={adjusting}",
        "//CARDIN   DD *",
    )


def _scope_head(deck: Census, editing: str, adjusting: str) -> list[Card]:
    return control(
        f"{deck.name},CM{max(editing, adjusting, key=lambda octal: int(octal, 8))},T77777.",
        f"RFL,{editing}.",
        "PREPROX." if deck.stations > PREPROC_STATIONS else "PREPROC.",
        f"RFL,{adjusting}.",
        "HOACOS.",
        "~EOR",
    )
