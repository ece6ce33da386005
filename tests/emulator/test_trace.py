from emulator.trace import FETCH, READMS, TERM_ADDED, TERM_QUEUED, Trace, note


def test_a_trace_that_is_off_records_nothing():
    trace = Trace()
    note(trace.events, FETCH, 1, 0, 0)
    trace.describe("phase", name="X")
    assert (trace.on, trace.lost, list(trace)) == (False, 0, [])


def test_noted_and_described_events_keep_their_order():
    trace = Trace(10)
    note(trace.events, FETCH, 3, 1, 0)
    trace.describe("phase", name="X")
    note(trace.events, TERM_QUEUED, 2, 4, 5)
    assert list(trace) == [
        {"event": "fetch", "partition": 3, "frame": 1},
        {"event": "phase", "name": "X"},
        {"event": "term_queued", "partition": 2, "row": 4, "column": 5},
    ]


def test_a_full_trace_says_how_much_it_lost():
    trace = Trace(2)
    for partition in range(4):
        note(trace.events, FETCH, partition, 0, 0)
    trace.describe("phase", name="X")
    assert [event.get("partition") for event in trace] == [0, 1, None]
    assert list(trace)[-1] == {"event": "cut", "lost": 3}


def test_other_events_go_on_after_the_terms_are_cut():
    trace = Trace(10, share=2)
    for row in range(50):
        note(trace.events, TERM_ADDED, 0, row, row)
    note(trace.events, FETCH, 1, 0, 0)
    events = list(trace)
    assert [event["event"] for event in events] == ["term_added", "term_added", "terms_cut", "fetch"]
    assert events[2]["lost"] == 48


def test_transfers_have_a_share_of_their_own():
    trace = Trace(10, share=1)
    for event in (READMS, READMS, READMS, TERM_ADDED):
        note(trace.events, event, 0, 0, 0)
    assert [(event["event"], event.get("lost")) for event in trace] == [
        ("readms", None),
        ("transfers_cut", 2),
        ("term_added", None),
    ]
