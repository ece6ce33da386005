"""Runs SCOPE jobs: obeys each one's control cards in turn, and prints its output and dayfile."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from emulator.datasets import Card, DataSet
from emulator.machine import CDC6600
from emulator.printer import DOUBLE, NEW_PAGE, SINGLE, WIDTH
from emulator.report import Report
from emulator.site import Site, SiteError
from jcl import limits
from jcl.outcome import Installation, JobOutcome, StepOutcome
from jcl.scope import deck, file_cards, job_cards, permanent, steps, syntax, tapes
from jcl.scope.dayfile import Dayfile
from jcl.scope.deck import End, JobCard
from jcl.scope.files import INPUT, OUTPUT, PUNCH, LocalFiles
from jcl.scope.job import Job
from jcl.scope.syntax import ControlCard, ControlCardError, JobAbort, Unterminated
from programs.library import link_library

_VERBS = job_cards.VERBS | file_cards.VERBS | permanent.VERBS | tapes.VERBS
_TRANSLATORS = ("FTN", "RUN", "COMPASS", "COBOL", "LGO", "LOAD", "EXECUTE", "NOGO")
_SEQUENCE_CODE = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def run_jobs(cards: Sequence[Card], installation: Installation) -> list[JobOutcome]:
    """Run each job of a deck, one after another."""
    job_decks, refusal = list(islice(deck.split_jobs(cards), limits.JOBS_IN_DECK + 1)), None
    if len(job_decks) > limits.JOBS_IN_DECK:
        job_decks, refusal = [job_decks[-1][:1]], JobAbort("TOO MANY JOBS", limits.too_many_jobs())
    outcomes: list[JobOutcome] = []
    clock = installation.clock
    for number, job_deck in enumerate(job_decks, 1):
        if outcomes and installation.paper.stops(job_deck[0].line, outcomes[-1].report):
            return [*outcomes[:-1], replace(outcomes[-1], ok=False)]
        folder = installation.scratch / f"scope{number}"
        folder.mkdir(parents=True)
        job = _run_job(job_deck, number, installation, folder, clock, refusal)
        listing = DataSet(folder / "listing")
        listing.host_write(map(Card, _print_records(job)))
        job.report.flush()
        outcomes.append(JobOutcome(job.card.name, CDC6600, not job.aborted, job.steps, listing, job.report))
        clock = job.dayfile.now
    return outcomes


def _run_job(
    cards: list[Card], number: int, installation: Installation, folder: Path, clock: datetime, fault: JobAbort | None
) -> Job:
    records = list(deck.split_records(cards))
    assert isinstance(records[0], list)
    first, *control_cards = (card for card in records[0] if card.text.strip())
    if max(1 + len(control_cards), len(records)) > limits.STATEMENTS:
        advice = f"A job holds at most {limits.STATEMENTS:,} control cards, and as many records. Divide it."
        control_cards, fault = [], JobAbort("JOB TOO LARGE", advice)
    try:
        job_card = deck.read_job_card(first.text)
    except ControlCardError as error:
        job_card = JobCard(syntax.verb_of(first.text)[:7] or "JOB")
        fault = fault or JobAbort("JOB CARD ERROR", f"The job card is wrong. {error.explanation}")
    job = Job(
        job_card,
        LocalFiles(folder),
        Dayfile(clock),
        Report(folder / "report"),
        Site(installation.site),
        installation.settings,
        installation.paper,
        job_card.field_length,
        job_card.limit_seconds,
        line=first.line,
    )
    job.dayfile.say(_system_name(job_card.name, number))
    job.dayfile.echo(first.text)
    pending = deque(control_cards)
    if fault:
        job.abort(fault)
    else:
        _spool(job, records)
        _obey_all(job, pending)
    while pending:
        _pass_over(job, pending.popleft())
    _release_files(job)
    job.dayfile.close()
    return job


def _system_name(name: str, number: int) -> str:
    """The system overwrites the last two of a name's seven places with a sequence code."""
    high, low = divmod(number % len(_SEQUENCE_CODE) ** 2, len(_SEQUENCE_CODE))
    return name[:5].ljust(5, "0") + _SEQUENCE_CODE[high] + _SEQUENCE_CODE[low]


def _spool(job: Job, records: list[list[Card] | End]) -> None:
    """INPUT is the whole deck, and stands just after the control cards."""
    file = job.files[INPUT]
    file.parts = [part if isinstance(part, End) else job.files.text_record(part) for part in records]
    file.read()
    file.pass_mark()
    for card in (card for record in records[1:] if isinstance(record, list) for card in record):
        if card.text.startswith("~"):
            job.report.warning(f"{card.text.split()[0]} is read as data. Did you mean ~eor, ~eof or ~eoi?", card.line)


def _obey_all(job: Job, pending: deque[Card]) -> None:
    """Obey cards until they run out, or an EXIT is reached with no abort to recover from."""
    while pending:
        try:
            card = _next_card(job, pending)
            if card.verb == "EXIT" and _exit_option(card) not in ("C", "U"):
                return
            _obey(job, card)
        except (JobAbort, SiteError) as fault:
            job.abort(_as_abort(fault))
            if not _skip_to_exit(job, pending, isinstance(fault, ControlCardError)):
                return


def _next_card(job: Job, pending: deque[Card]) -> ControlCard:
    """Log and parse a card. A permanent file card may run on to the next."""
    text, job.line = pending.popleft()
    verb = syntax.verb_of(text)
    job.dayfile.echo(permanent.without_passwords(text) if verb in permanent.VERBS else text)
    if verb == "COMMENT":
        return ControlCard(verb)
    while verb in permanent.VERBS and pending and text.rstrip().endswith((",", "(", "=")):
        with suppress(Unterminated):
            return syntax.parse(text)
        if len(text) > limits.OPERAND_CHARACTERS:
            raise ControlCardError(f"{verb} runs on past {limits.OPERAND_CHARACTERS:,} characters. Shorten it.")
        more = pending.popleft().text
        shown_before = len(permanent.without_passwords(text.rstrip()))
        text = text.rstrip() + more
        job.dayfile.echo(permanent.without_passwords(text)[shown_before:])
    try:
        return syntax.parse(text)
    except ControlCardError:
        _pass_over(job, Card(text))
        raise


def _obey(job: Job, card: ControlCard) -> None:
    library = link_library(CDC6600)
    if card.verb in _VERBS:
        _VERBS[card.verb](job, card)
    elif card.verb in library:
        steps_before = len(job.steps)
        try:
            steps.run_program(job, library[card.verb], card)
        finally:
            if len(job.steps) == steps_before:
                _pass_over(job, Card(card.verb))
    elif card.verb not in ("COMMENT", "EXIT"):
        raise _unknown_verb(job, card.verb)


def _unknown_verb(job: Job, verb: str) -> JobAbort:
    programs = sorted(link_library(CDC6600))
    remedy = f"The programs are {', '.join(programs)}."
    if verb in _TRANSLATORS:
        return JobAbort(f"{verb} NOT IN LIBRARY", f"Nothing is compiled here: call a program by its name. {remedy}")
    if verb in job.files:
        return JobAbort(f"NO PROGRAM ON FILE {verb}", f"The file {verb} holds no program that can be loaded. {remedy}")
    for guess in get_close_matches(verb, [*programs, *_VERBS, "COMMENT", "EXIT"], 1):
        remedy = f"Did you mean {guess}?"
    return JobAbort(f"{verb} NOT IN LIBRARY", f"{verb} is neither a control card nor a program. {remedy}")


def _exit_option(card: ControlCard) -> str:
    (option,) = card.positional(1)
    if option not in ("", "S", "C", "U"):
        raise ControlCardError(f"EXIT({option}) is not known. Write EXIT., EXIT(S), EXIT(C) or EXIT(U).")
    return option


def _skip_to_exit(job: Job, pending: deque[Card], format_error: bool) -> bool:
    """After an abort, pass over cards up to an EXIT that takes it, and say whether the job goes on."""
    while pending:
        card = pending.popleft()
        _pass_over(job, card)
        with suppress(ControlCardError):
            if syntax.verb_of(card.text) == "EXIT":
                option = _exit_option(syntax.parse(card.text))
                if option == "S" or not format_error:
                    job.dayfile.echo(card.text)
                    return option != "C"
    return False


def _pass_over(job: Job, card: Card) -> None:
    verb = syntax.verb_of(card.text)
    if verb in link_library(CDC6600):
        job.steps.append(StepOutcome(verb, verb, "NOT RUN"))


def _release_files(job: Job) -> None:
    job.line = 0
    for file in job.files:
        try:
            file_cards.release(job, file)
        except (JobAbort, SiteError) as fault:
            job.abort(_as_abort(fault))


def _as_abort(fault: JobAbort | SiteError) -> JobAbort:
    return fault if isinstance(fault, JobAbort) else JobAbort("PERMANENT FILE DEVICE ERROR", str(fault))


def _print_records(job: Job) -> Iterator[str]:
    """The job's printout. There is no card punch, so its cards are listed after the printed files."""
    for queue in (OUTPUT, PUNCH):
        records = [queued for queued in job.disposed if queued.queue == queue]
        if queue == PUNCH and records:
            yield from (f"{NEW_PAGE}CARDS PUNCHED", SINGLE)
        for _, record, lines in records:
            if record.binary:
                yield f"{DOUBLE}(A BINARY RECORD, WHICH CANNOT BE PRINTED)"
            else:
                control = SINGLE if queue == PUNCH else ""
                yield from ((control + card.text)[: WIDTH + 1] for card in islice(record.host_cards(), lines))
    dayfile = list(job.dayfile.print_records())
    job.paper.take(len(dayfile))
    yield from dayfile
