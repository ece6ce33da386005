"""The run of 13 July 1979, the only printout of any of these programs that survives."""

import json
import re
from pathlib import Path

import pytest

import rockville

PRINTED = json.loads((Path(__file__).parents[2] / "data" / "hoacos-1979.json").read_text())


def seconds(text):
    degrees, minutes, rest = text.split()
    return 3600 * int(degrees) + 60 * int(minutes) + float(rest)


def as_listed(text):
    return re.sub(r" 0(\d)", r"  \1", text)


@pytest.fixture(scope="module", params=["ibm360", "cdc6600", "period job"])
def result(request):
    if request.param == "period job":
        return rockville.submit("hoacos-1979")
    return rockville.run("hoacos", "quad", machine=request.param)


def page(result, banner, title):
    pages = [[line for line in each.splitlines() if line.strip()] for each in result.listing.split("\f")]
    (lines,) = (each for each in pages if each and each[0].startswith(banner) and each[1].startswith(title))
    return lines[3:]


def check(found, line, printed, name, decimals):
    if printed.get(name) is not None:
        assert found[name] == pytest.approx(printed[name], abs=0.5 * 10**-decimals)
        assert f"{printed[name]:.{decimals}f}" in line.split()


def test_the_statistics_of_1979(result):
    adjustment = result.document["adjustment"]
    assert result.ok and not result.messages
    assert (adjustment["unknowns"], adjustment["equations"]) == (PRINTED["unknowns"], PRINTED["observation_count"])
    assert (adjustment["degrees_of_freedom"], adjustment["iterations"]) == (6, PRINTED["adjustments"])
    assert adjustment["variance_of_unit_weight"] == pytest.approx(PRINTED["variance_of_unit_weight"], abs=0.0005)
    words = " ".join(result.listing.split())
    assert "S.E. OF UNIT WEIGHT = 0.939, VARIANCE = 0.881, 6 DEGREES OF FREEDOM." in words
    assert "A = 6378388.000 1/F = 297.000000" in words
    assert "3 LISTS OF DIRECTIONS 0 GROUPS OF DISTANCES 11 UNKNOWNS 17 OBSERVATIONS" in words


def test_the_positions_of_1979(result):
    lines = page(result, "ADJUSTED DATA", "ADJUSTED POSITIONS")
    for found, line, printed in zip(result.document["adjustment"]["stations"], lines, PRINTED["stations"], strict=True):
        for name in ("latitude", "longitude"):
            assert 3600 * found[name] == pytest.approx(seconds(printed[name]), abs=0.000005)
            assert as_listed(printed[name]) in line
            check(found, line, printed, f"sigma_{name}", 5)


def test_the_residuals_of_1979(result):
    titles = ("DIRECTIONS", "ASTRONOMIC AZIMUTHS", "DISTANCES")
    lines = [line for title in titles for line in page(result, "ADJUSTED DATA", title)]
    observations = result.document["adjustment"]["observations"]
    assert [int(line[:6]) for line in lines] == list(range(9, 24))
    for found, line, printed in zip(observations, lines, PRINTED["observations"], strict=True):
        assert all(found[name] == printed[name] for name in ("kind", "from", "to"))
        check(found, line, printed, "residual", 4 if found["kind"] == "distance" else 3)
        check(found, line, printed, "normalized", 2)
        if found["kind"] == "distance":
            check(found, line, printed, "adjusted", 4)
        elif "adjusted" in printed:
            assert 3600 * found["adjusted"] == pytest.approx(seconds(printed["adjusted"]), abs=0.0005)
            assert as_listed(printed["adjusted"]) in line


def test_the_accuracies_of_1979(result):
    lines, accuracies = page(result, "ADJUSTED DATA", "ACCURACIES"), result.document["adjustment"]["accuracies"]
    for found, line, printed in zip(accuracies, lines, PRINTED["accuracies"], strict=True):
        assert 3600 * found["azimuth"] == pytest.approx(seconds(printed["azimuth"]), abs=0.0005)
        assert as_listed(printed["azimuth"]) in line
        for name, decimals in {"sigma_azimuth": 2, "distance": 4, "sigma_distance": 3, "correlation": 2}.items():
            check(found, line, printed, name, decimals)


def test_the_fourteen_pages_of_1979(result):
    heads = re.findall(r"^\f?(INPUT|\w*\s?QUAD|ADJUSTED DATA|CPU TIMES) .*PAGE +(\d+)\n\n(\S+)", result.listing, re.M)
    assert [int(number) for _, number, _ in heads] == list(range(1, 15))
    assert " ".join(title for _, _, title in heads) == (
        "GEODETIC CONSTRAINED ASTRONOMIC DIRECTIONS ASTRONOMIC DISTANCES JOB "
        "ADJUSTED CONSTRAINED DIRECTIONS ASTRONOMIC DISTANCES ACCURACIES ACTION"
    )


def test_the_cpu_times_add_up_to_the_steps(result):
    text = result.listing[result.listing.index("CPU TIMES") : result.listing.index("TOTAL IN HOACOS") + 80]
    reading, ordering, *each_adjustment, inverting, reporting, total = map(float, re.findall(r"\d+\.\d\d$", text, re.M))
    assert "(2 ADJUSTMENTS)" in text and len(each_adjustment) == 4
    assert reading + ordering + 2 * sum(each_adjustment) + inverting + reporting == pytest.approx(total, abs=0.07)
    assert 0 < total <= result.steps[-1].cpu_seconds + 0.005
