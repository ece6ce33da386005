"""The options of B.1, and the pages of D.1 and D.2."""

import numpy as np
import pytest
from scipy import stats

from emulator.machine import CDC6600, IBM360
from tests.programs.trav10 import decks
from tests.programs.trav10.decks import Adjustment, Mark, azimuth, deck, direction, distance, geodesic, options, sample

BASE = Mark("BASE", 40, -100, 250.0, -21.5, xi=4.0, eta=-3.0, source="100")
END = BASE.towards("END", 80, 9000, source="200")
OLD = BASE.towards("OLD", 30, 7000, source="300")
YOUNG = BASE.towards("7 YOUNG", 130, 400, source="9000")
SPIRE = BASE.towards("SPIRE", 60, 6000, source="400", order_type="44")
TANK = BASE.towards("TANK", 110, 6000, source="500", order_type=" 4")
MOVED = OLD._replace(latitude=OLD.latitude + 0.1 / 3600)
GHOST = OLD._replace(name="GHOST")


def survey(folder, machine=IBM360, **columns):
    """OLD and SPIRE are checked. TANK is a bare intersection, and YOUNG a bare spur."""
    sights = {BASE: (END, OLD, SPIRE, TANK, YOUNG), END: (BASE, OLD, SPIRE, TANK), OLD: (BASE, END, SPIRE)}
    directions = [direction(a, b, error=3.0 * ((a, b) == (END, OLD))) for a in sights for b in sights[a]]
    distances = [distance(BASE, OLD), distance(OLD, BASE), distance(BASE, YOUNG), distance(BASE, GHOST)]
    marks, azimuths = [BASE, END, MOVED, YOUNG, SPIRE, TANK], [azimuth(BASE, END)]
    cards = deck(marks, [BASE, END], [BASE], directions, azimuths, distances, [(END, YOUNG)], options(**columns))
    return Adjustment(folder, cards, machine=machine)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return survey(tmp_path_factory.mktemp("survey"))


@pytest.fixture(scope="module")
def nad100(tmp_path_factory):
    return Adjustment(tmp_path_factory.mktemp("nad100"), sample("nad100"))


def seconds(degrees, minutes, rest):
    return 3600 * int(degrees) + 60 * int(minutes) + float(rest)


def test_pages_are_headed_numbered_and_never_overfull(nad100):
    for number, page in enumerate(nad100.listing.split("\f")[1:], 1):
        lines = page.splitlines()
        assert lines[0].endswith(f"FEBRUARY 15,1977      PAGE{number:5d}") and lines[2].isupper()
        assert len(lines) <= 60 and max(map(len, lines)) <= 132


def test_the_first_page_gives_the_datum_options_and_weights(run):
    assert "NORTH AMERICAN DATUM OF 1927     A = 6378206.400" in run.listing
    assert run.figure("CC63     REORDER THE UNKNOWNS") == "YES"
    assert "MICROWAVE, MARK TO MARK         S1 = 30 MM    S2 = 3.0 PPM" in run.listing


def test_positions_constraints_and_astronomic_positions_are_listed(run):
    assert " ".join(run.rows("INPUT GEODETIC POSITIONS")[0]) == "1 100 BASE 40 0 0.00000 100 0 0.00000 250.00 -21.5 11"
    assert [row[:3] for row in run.rows("INPUT CONSTRAINED POSITIONS")] == [["1", "1", "BASE"], ["3", "2", "END"]]
    assert run.rows("INPUT ASTRONOMIC POSITIONS")[0][-2:] == ["4.00", "3.00"]  # eta is west, like the longitudes


def test_observations_are_listed_with_their_corrections(run):
    *_, d, m, s, _, deflection, to_geodesic, skew, d2, m2, s2 = run.rows("INPUT DIRECTIONS")[4]
    corrections = float(deflection) + float(to_geodesic) + float(skew)
    assert seconds(d2, m2, s2) - seconds(d, m, s) == pytest.approx(corrections, abs=0.015) != 0
    *_, laplace, d, m, s = run.rows("INPUT AZIMUTHS")[0]
    assert float(laplace) == pytest.approx(3.0 * np.tan(np.radians(40)), abs=0.01)
    assert seconds(d, m, s) == pytest.approx(260 * 3600, abs=0.02)
    assert float(run.rows("INPUT DISTANCES")[0][-1]) == pytest.approx(7000, abs=0.0015)


def test_the_table_of_connections_counts_unique_observations(run):
    table = {int(row[0]): row for row in run.rows("OBSERVATIONAL SUMMARY AND SOLVABILITY ANALYSIS")}
    assert table[1][3:] == ["1", "5", "2", "1", "2", "F", "FIXED", "STATION"]
    assert table[3][3:] == ["1", "3", "2", "0", "1"]  # its distance was measured twice
    assert table[6][3:] == ["1", "0", "2", "0", "0", "N", "NO-CHECK", "STATION"]
    assert run.figure("NUMBER OF UNKNOWNS") == "12"


@pytest.mark.parametrize(
    ("metres", "error_m", "error_seconds", "printed"),
    [(400, 0.6, 31, 2), (400, 0.4, 29, 0), (600, 4.9, 0, 0), (600, 5.1, 0, 1), (40_000, 0, 27, 1), (40_000, 0, 25, 0)],
)
def test_misclosures_are_printed_by_the_rules_of_12_10(tmp_path, metres, error_m, error_seconds, printed):
    start = Mark("START", 40, -100)
    end = start.towards("END", 0, metres)
    lines = {
        "azimuths": [azimuth(start, end, "J", error=error_seconds)],
        "distances": [distance(start, end, "T", value=metres + error_m)],
    }
    iteration = Adjustment(tmp_path, deck([start, end], **lines)).listing.split("ITERATION 0")[1].split("RMS CORR")[0]
    assert iteration.count("START") == printed


def test_each_iteration_gives_its_rms_corrections_and_variance(run):
    first = run.listing.split("ITERATION 0")[1].split("RMS CORRECTION TO LATITUDE")[1]
    assert float(first.split()[0]) == pytest.approx(0.1 / 6**0.5, rel=0.03)
    assert float(run.figure("RMS CORRECTION TO LONGITUDE")) < 0.0001
    last = run.listing.split("ITERATION 1")[1].split("VARIANCE OF UNIT WEIGHT")[1]
    assert float(last.split()[0]) == pytest.approx(run.summary["variance_of_unit_weight"], abs=1e-6)
    assert int(run.figure("DEGREES OF FREEDOM")) == 4 + 12 + 1 + 3 - (12 + 3)


def test_accuracies_and_job_statistics_are_listed(run):
    (accuracy,), (row,) = run.rig.entries("accuracy"), run.rows("ACCURACIES")
    assert float(row[-4]) == pytest.approx(geodesic(END, YOUNG)["s12"], abs=0.01)
    assert float(row[-3]) == round(accuracy["sigma_distance"], 3)
    assert int(run.figure("READMS CALLS")) == run.ending.counts["readms"]
    assert 0 < float(run.figure("TOTAL CPU TIME")) < run.ending.cpu_seconds
    assert run.figure("CENTRAL MEMORY USED") == "92K"


def test_adjusted_positions_and_observations_are_listed(run):
    row = run.rows("ADJUSTED POSITIONS")[2]
    assert row[:3] == ["3", "300", "OLD"] and seconds(*row[6:9]) == pytest.approx(-3600 * run.positions[2][1], abs=1e-5)
    for row, each in zip(run.rows("ADJUSTED DIRECTIONS"), run.observations, strict=False):
        printed = [float(word.rstrip("*")) for word in row[-4:-1]]
        assert printed == pytest.approx([each["sigma"] ** -2, each["residual"], each["normalized"]], abs=0.005)


def test_residual_statistics_by_code_and_length(run):
    table = {tuple(row[:3]): row[3:] for row in run.rows("RESIDUALS BY CATEGORY, IN SECONDS OR METERS")}
    long = np.delete(run.residuals()[:12], 4)
    expected = [11, long.min(), long.max(), long.mean(), abs(long).mean()]
    assert list(map(float, table["DIRECTION", "1", "LONG"])) == pytest.approx(expected, abs=5e-4)
    assert table["DIRECTION", "1", "SHORT"][0] == table["DISTANCE", "X", "SHORT"][0] == "1"
    assert run.figure("NUMBER OF NO-CHECK OBSERVATIONS") == "4"


def test_normalized_residuals_tau_and_chi_square(nad100):
    normalized = np.array([each["normalized"] for each in nad100.observations])
    expected = [len(normalized), min(normalized), max(normalized), normalized.mean(), abs(normalized).mean()]
    assert list(map(float, nad100.rows("NORMALIZED RESIDUALS")[0])) == pytest.approx(
        [*expected, np.ptp(normalized)], abs=5e-4
    )
    freedom, count = nad100.summary["degrees_of_freedom"], nad100.observations[-1]["sequence"]
    t = stats.t.isf((1 - 0.95 ** (1 / count)) / 2, freedom - 1)
    tau = t * (freedom / (freedom - 1 + t * t)) ** 0.5 * nad100.summary["variance_of_unit_weight"] ** 0.5
    assert float(nad100.figure("TAU TIMES THE STANDARD ERROR OF UNIT WEIGHT")) == pytest.approx(tau, abs=1e-4)
    low = float(nad100.figure("ACCEPTABLE RANGE OF VARIANCE, BY CHI-SQUARE"))
    assert low == pytest.approx(stats.chi2.ppf(0.025, freedom) / freedom, abs=1e-4)


def test_only_the_twenty_largest_residuals_are_named(tmp_path):
    marks = [BASE.towards(f"RIM {k}", 10 * k, 1000) for k in range(30)]
    lines = [
        distance(BASE, mark, sigma="10000", value=decks.chord(BASE, mark) + k / 100) for k, mark in enumerate(marks)
    ]
    rows = Adjustment(tmp_path, deck([BASE, *marks], distances=lines)).rows(
        "LARGEST NORMALIZED RESIDUALS GREATER THAN 2"
    )
    assert [int(row[-2]) for row in rows] == list(range(29, 9, -1))


def test_names_are_indexed_in_each_machines_collating_order(tmp_path):
    marks = [BASE._replace(name=name, latitude=40 + k) for k, name in enumerate(["A1", "AB", "A B", "1A"])]
    for machine, order in ((IBM360, "3 A B 2 AB 1 A1 4 1A"), (CDC6600, "2 AB 1 A1 3 A B 4 1A")):
        rows = Adjustment(tmp_path, deck(marks), machine=machine).rows("STATION NAMES IN ALPHABETICAL ORDER")
        assert " ".join(word for row in rows for word in row) == order


def test_column_63_keeps_the_input_order(tmp_path, nad100):
    run = Adjustment(tmp_path, [options(cc63="1"), *sample("nad100")[1:]], kernels="interpreted")
    assert all(row[0] == row[3] for row in run.rows("OBSERVATIONAL SUMMARY AND SOLVABILITY ANALYSIS"))
    assert run.normals["profile"] > 2 * nad100.normals["profile"]
    assert np.array(run.positions) == pytest.approx(np.array(nad100.positions), abs=1e-12)


def test_columns_64_to_68_give_movement_vectors_of_old_free_stations(tmp_path, run):
    (row,) = survey(tmp_path, cc64=" 1000").rows("MOVEMENT VECTORS, FROM INPUT TO ADJUSTED POSITIONS")
    moved = geodesic(MOVED, Mark("", *run.positions[2]))
    assert row[:2] == ["3", "OLD"] and float(row[2]) == pytest.approx(-0.1, abs=0.003)
    assert float(row[4]) == pytest.approx(moved["s12"], abs=1e-3)
    assert seconds(*row[5:]) == pytest.approx((moved["azi1"] + 180) % 360 * 3600, abs=1)
    assert "MOVEMENT" not in run.listing


def test_column_69_suppresses_the_final_inverses(tmp_path, run):
    rows = run.rows("FINAL INVERSES")
    assert [row[0] + row[1] for row in rows] == ["12", "13", "14", "15", "16", "23", "25", "26", "35"]
    line = geodesic(BASE, END)
    expected = (line["azi1"] + 180) * 3600, line["azi2"] * 3600, line["s12"]
    assert (seconds(*rows[0][4:7]), seconds(*rows[0][7:10]), float(rows[0][10])) == pytest.approx(expected, abs=6e-4)
    assert survey(tmp_path, cc69="1").rows("FINAL INVERSES") == []


@pytest.mark.parametrize("machine", [IBM360, CDC6600])
def test_columns_70_and_76_punch_new_cards_with_the_accession_number(tmp_path, run, machine):
    cards = survey(tmp_path, machine, cc64=" 1000", cc70="1", cc76="17777").rig.get("NEWGPS")
    assert [card[1:6].strip() for card in cards] == ["100", "200", "17777", "9000", "17777", "17777"]
    assert cards[0] == decks.position(BASE)
    assert cards[2] == decks.position(Mark("OLD", *run.positions[2], source="17777"))
    assert run.rig.get("NEWGPS") == []


def test_column_73_groups_residuals_around_intersection_stations(tmp_path, run):
    rows = survey(tmp_path, cc73="1").rows("RESIDUALS GROUPED AROUND INTERSECTION STATIONS")
    assert [row[4] + ">" + row[5] for row in rows] == ["BASE>SPIRE", "END>SPIRE", "OLD>SPIRE", "BASE>TANK", "END>TANK"]
    assert float(rows[0][6]) == round(run.residuals()[2], 3) and float(rows[3][-1]) == pytest.approx(6000, abs=0.2)
    assert "RESIDUALS GROUPED" not in run.listing


def test_column_74_suppresses_the_deleted_observations_or_all(tmp_path, run):
    runs = [run, survey(tmp_path, cc74="1"), survey(tmp_path, cc74="2")]
    assert [len(each.rows("INPUT DISTANCES")) for each in runs] == [4, 3, 0]
    assert all("'GHOST' has no position card" in each.help for each in runs)


def test_column_75_prints_only_normalized_residuals_over_one(tmp_path, run):
    brief = survey(tmp_path, cc75="1")
    large = [str(each["sequence"]) for each in run.observations[:12] if abs(each["normalized"]) > 1]
    assert [row[0] for row in brief.rows("ADJUSTED DIRECTIONS")] == large != []
    assert brief.observations == run.observations
