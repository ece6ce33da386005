from emulator.kernels import WORTH_COMPILING, Engine, fingerprint, kernel

FACTOR = 2


@kernel
def scaled(x):
    return FACTOR * x


@kernel
def entry(x):
    return scaled(x) + 1


def test_a_small_job_runs_the_plain_function_and_a_large_one_turns_to_the_compiler():
    engine, held = Engine(), Engine("interpreted")
    engine.expect(WORTH_COMPILING / 2)
    assert engine(entry) is entry
    for each in (engine, held):
        each.expect(WORTH_COMPILING * 2)
    assert (engine.mode, held.mode) == ("compiled", "interpreted")


def test_a_change_in_what_a_helper_uses_changes_the_cache_key(monkeypatch):
    before = fingerprint(entry)
    monkeypatch.setitem(scaled.__globals__, "FACTOR", 3)
    assert fingerprint(entry) != before
