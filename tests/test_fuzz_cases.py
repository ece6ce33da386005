"""The fuzzer's seeds and past findings stay sound, and its oracle can tell a fault. Atheris is not needed."""

import math
import random

import pytest

import rockville
from tests.fuzz import oracle
from tests.fuzz.mutator import Mutator
from tests.fuzz.targets import TARGETS, seeds_of, stock_of

REGRESSIONS = sorted((oracle.ROOT / "tests/fuzz/regressions").glob("*.case"))
HILLS = b"run havago\n" + (oracle.ROOT / "tests/fuzz/seeds/hills.hav").read_bytes()


@pytest.mark.parametrize("path", REGRESSIONS, ids=lambda path: path.stem)
def test_a_past_finding_ends_in_plain_words(path, tmp_path):
    """Beside each case, a file holds the start of a message that it must draw; nothing, if it must draw none."""
    expected = path.with_suffix(".said").read_text(encoding="utf-8").strip()
    try:
        said = oracle.outcome(path.read_bytes(), tmp_path)
    except rockville.InputError as error:
        said = [str(error)]
    assert any(text.startswith(expected) for text in said) if expected else not said, said


@pytest.mark.parametrize("name", TARGETS)
def test_each_target_has_seeds_that_the_mutator_can_spoil(name):
    target = TARGETS[name]
    cards = seeds_of(target)[0].decode().splitlines()
    mutator = Mutator(random.Random(1), list(cards), stock_of(target), target.in_columns)
    assert [mutator.spoil(target.favoured) for _ in range(200)][-1] != cards


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (lambda result: result.document["missing"], "KeyError"),
        (lambda result: result.document.update(ok=False), "no plain error"),
        (lambda result: result.document["adjustment"].update(converged=False), "ok without convergence"),
        (lambda result: result.document["adjustment"].update(variance_of_unit_weight=math.inf), "ValueError"),
        (lambda result: setattr(result, "listing", "VARIANCE    nan"), "not a number in listing"),
    ],
)
def test_the_oracle_finds_a_planted_fault(spoil, kind, monkeypatch):
    run = rockville.run

    def faulty(*arguments, **choices):
        result = run(*arguments, **choices)
        spoil(result)
        return result

    assert oracle.examine(HILLS) is None
    monkeypatch.setattr(rockville, "run", faulty, raising=False)
    assert oracle.examine(HILLS).kind.startswith(kind)
