"""The worked cases against figures found by hand, and each surprise against what its words claim."""

import re

import pytest

from rockville.lessons import as_text, find
from rockville.lessons.blocks import Table


def text(blocks):
    return " ".join(" ".join(line for block in blocks for line in as_text.draw(block)).split())


def surprise_rows(name):
    return next(block for block in find(name).surprise() if isinstance(block, Table)).rows


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("first-job", ["length is 1000.010 m", "/ 2 = 1.125", "FREEDOM 2", "UNIT WEIGHT 1.1250"]),
        ("budget", ["= 342 words", "REGION=92K", "= 270 words", "NEEDED 342", "AVAILABLE 512"]),
        ("profile", ["1 + 2 + 3 + 3 + 4 = 13", "B-C (through A), C-D (through B) and C-E (through B)"]),
        ("orderings", ["F G A B C D E", "As given: 22 Reverse C-M: 16", "King: 16 Banker: 14", "After B it takes C"]),
        ("cholesky", ["(5 - 1×(-1)) / 3 = 2", "y = (1, 12, 3)", "x = (1, 2, 3)"]),
        ("paging", ["Partition 4 finds partition 2 still in B", "7 reads"]),
        ("queues", ["6 2 overflow: read 2, flush 2 terms", "That is 3 reads", "would have taken 6"]),
        ("schreiber", ["6 - 2×2/4 = 5", "2 - 2×(-2)/4 = 3", "1.2/3 = 0.4"]),
        ("helmert", ["0.5 J = 6.5", "1.5 J = 13.5", "/ 2 = 2.5", "/ 2 = 7.5", "J = 10, A = 2.5, B = 7.5"]),
        ("arithmetic", ["4×13 = 52", "4×12 = 48", "48 - 5 = 43", "40 19999999999999", "1714 6314631463146314"]),
    ],
)
def test_worked_cases(name, phrases):
    case = text(find(name).case())
    assert [phrase for phrase in phrases if phrase not in case] == []


def test_an_unchecked_azimuth_moves_the_station_and_no_statistic():
    right, _, wrong = surprise_rows("first-job")
    assert right[2:] == wrong[2:] == ("0.00", "1.125")
    seconds = (float(wrong[1].split()[2]) - float(right[1].split()[2])) % 60
    assert seconds * 30.84 == pytest.approx(17.45, abs=0.05)  # 1,000 m times the sine of a degree


def test_less_core_gives_the_same_digits_until_the_job_fails():
    ample, enough, less, least, too_little = surprise_rows("budget")
    assert ample[1:] == enough[1:] and enough[1:3] == (1, 0)
    assert 0 < less[2] < least[2] and enough[4] == less[4] == least[4]
    assert too_little[4] == "none: abend U0240"


def test_a_hub_fills_all_or_nothing():
    assert re.findall(r"Profile (\d+), fill (\d+)", text(find("profile").surprise())) == [("21", "10"), ("11", "0")]


def test_king_can_do_worse_than_nothing():
    assert "As given: 13 King: 17 Banker: 13" in text(find("orderings").surprise())


def test_the_corner_is_the_sum_of_squared_residuals():
    assert "170 - 12² = 26" in text(find("cholesky").surprise())


def test_a_bad_numbering_thrashes_and_the_banker_cures_it():
    along, alternate, cured = surprise_rows("paging")
    assert along[1:] == cured[1:] == (79, 3, 5)  # 2n - 1 elements; 2r - 1 reads of 2 and of 3 partitions
    assert alternate[1] == 20 + 20 * 21 and alternate[3] > 40 * along[3]


def test_a_larger_staging_area_can_cost_a_read():
    assert surprise_rows("queues") == [
        (3, 2, "3 at term 4, 2 at term 10"),
        (4, 3, "2 at term 5, 3 at term 7, 2 at the end"),
    ]


def test_googe_numbers_fall_as_the_square_of_the_distance_from_the_danger_circle():
    rows = surprise_rows("schreiber")
    assert float(rows[1][1]) / float(rows[2][1]) == pytest.approx(100, rel=0.05)
    assert [row[2] for row in rows] == 3 * ["goes on"] + 2 * ["SINGULAR SOLUTION"]


def test_a_singular_block_still_counts():
    """The loop misses by 4 m, which its four lines share alike."""
    assert [row[1:] for row in surprise_rows("helmert")] == [("3", "5", "-"), ("-", "-", "-"), ("2", "6", "3")]


def test_each_power_of_ten_costs_a_digit_and_the_6600_runs_out_first():
    for weight, googe, ibm, cdc, _ in surprise_rows("arithmetic"):
        power = int(weight[2:])
        assert googe == f"1e-{power}" and ibm > cdc and abs(cdc - (14 - power)) <= 1  # 48 bits are 14.4 digits
