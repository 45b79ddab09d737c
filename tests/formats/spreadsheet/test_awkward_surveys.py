"""Simulated surveys with the habits of real ones: zeros spelt in many ways, subtotals, specimens."""

import json
import shlex

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from compahtui.cli.main import main
from compahtui.core.errors import DataError
from compahtui.core.setting_refs import as_flag, worded
from tests.formats.spreadsheet.sheets import codes, read, said

GENERA = [
    f"{start}{end}" for start in ("Abr", "Nucul", "Tellin", "Owen", "Glyc") for end in ("a", "ia", "ella")
]
TAXA = [f"{genus} {epithet}" for genus in GENERA for epithet in ("alba", "minor")]
CODES = [f"{genus[:2]}{genus[-3:]}.{epithet}" for genus in GENERA for epithet in ("alb", "min")]
ZEROS = ["0", "", "NA", "-", ".", "none"]


def text(rows, turned=False):
    return "\n".join(",".join(map(str, row)) for row in (zip(*rows, strict=True) if turned else rows))


@settings(max_examples=150, derandomize=True)
@given(
    seed=st.integers(0, 2**32),
    size=st.tuples(st.integers(6, 40), st.integers(8, 30)),
    names=st.sampled_from([TAXA, CODES]),
    zeros=st.lists(st.sampled_from(ZEROS), min_size=1, max_size=3, unique=True),
    varying=st.sampled_from(["cell", "sample", "species"]),
    cover=st.booleans(),
    turned=st.booleans(),
)
def test_a_table_reads_the_same_however_its_zeros_are_spelt(seed, size, names, zeros, varying, cover, turned):
    random = np.random.default_rng(seed)
    values = random.choice([0.1, 0.5, 2, 8.8, 37.5], size) if cover else random.geometric(0.2, size)
    values = values * (random.random(size) < random.uniform(0.15, 0.7, size[1]))
    values[random.random(size[0]) < 0.15] = 0
    values[:, random.random(size[1]) < 0.15] = 0
    shape = {"cell": size, "sample": (size[0], 1), "species": (1, size[1])}[varying]
    cells = np.where(values == 0, random.choice(zeros, shape), values.astype(str))
    rows = [["Taxon" if turned else "Sample", *names[: size[1]]]]
    rows += [[f"X{k:02}_m", *row] for k, row in enumerate(cells)]
    reading = read(text(rows, turned), treat=("NA=0", "none=0"))
    # A line with no cell at all, where every other zero is written, may not have been sampled or sought.
    if (cells == "").all(axis=0).any() or (cells == "").all(axis=1).any():
        assume("set-aside" not in codes(reading))
    assert reading.data.values.tolist() == values.tolist()
    assert not reading.in_doubt


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("treat", ["NA=0", "*=0"])
def test_one_year_with_na_for_its_zeros(turned, treat):
    random = np.random.default_rng(3)
    values = random.geometric(0.2, (24, 30)) * (random.random((24, 30)) < 0.25)
    values[[14, 23]] = values[:, [0, 29]] = 0
    cells = np.where((values == 0) & (np.arange(24) > 11)[:, None], "NA", values.astype(str))
    sheet = text([["name", *TAXA], *([f"X{k:02}_m", *row] for k, row in enumerate(cells))], turned)
    with pytest.raises(DataError, match=rf"\({(cells == 'NA').sum()} cells\)"):
        read(sheet)
    reading = read(sheet, treat=(treat,))
    assert reading.data.values.tolist() == values.tolist()
    assert not reading.in_doubt


def test_a_text_treated_as_zero_is_a_distance():
    sheet = ",Aa,Bb,Cc\nAa,0,same,2\nBb,same,0,3\nCc,2,3,0"
    assert read(sheet, treat=("same=0",)).data.lower.tolist() == [0, 2, 3]


def test_dozens_of_samples_named_like_the_rest_are_not_set_aside():
    random = np.random.default_rng(5)
    values = random.geometric(0.2, (60, 30)) * (random.random((60, 30)) < 0.2)
    values[48:] = random.integers(20, 30, (12, 30))
    sheet = text([["Taxon", *TAXA], *([f"S{k}", *row] for k, row in enumerate(values))], turned=True)
    assert read(sheet).data.values.tolist() == values.tolist()


def test_a_score_after_each_subtotal_is_no_sample():
    random = np.random.default_rng(8)
    values = random.geometric(0.3, (30, 21)) * (random.random((30, 21)) < 0.3)
    values[:, [18, 20]] = 0
    sites = {"T1C": values[:, :9], "T2C": values[:, 9:18], "Pool": values[:, 18:]}
    rows = [["Taxon"], *([name] for name in TAXA)]
    for site, part in sites.items():
        rows[0] += [*(f"{site}{k + 1}" for k in range(part.shape[1])), "Sum", "Zork"]
        for k, counts in enumerate(part):
            rows[k + 1] += [*counts, counts.sum(), k % 9 + 1 if counts.any() else ""]
    reading = read(text(rows))
    assert reading.data.values.T.tolist() == values.tolist()
    assert not reading.in_doubt
    assert "Sum (3 columns)" in said(reading)
    assert "Zork (3 columns)" in said(reading)


def test_samples_repeated_after_leading_totals_are_counted():
    rows = [["Taxon", *["Total", "Aa", "Bb"] * 2], [TAXA[0], 3, 1, 2, 4, 4, 0], [TAXA[1], 5, 0, 5, 9, 2, 7]]
    assert read(text(rows)).data.values.T.tolist() == [[1, 2, 4, 0], [0, 5, 2, 7]]


def specimens(tubes):
    """A row for each worm, 40 to a tube; some are known only to their family."""
    random = np.random.default_rng(2)
    rows = [["Station", "Drop", "Tube", "Taxon", "Family", "Genus", "L"]]
    for tube in tubes:
        for k in random.integers(0, 10, 40).tolist():
            rows.append([*tube, "Polychaeta", f"{GENERA[k // 3]}idae", GENERA[k] * (k < 9), random.gamma(2)])
    return text(rows)


TUBES = [(f"S{station}", 1 + station % 2, tube) for station in range(7) for tube in (2, 3 + station, 11)]


def test_one_name_throughout_gives_way_to_the_lowest_rank():
    table = read(specimens(TUBES)).data
    assert set(table.species) == {*GENERA[:9], f"{GENERA[3]}idae"}
    assert table.values.sum(axis=1).tolist() == [40] * 21


def test_a_label_that_parts_only_one_sample_is_in_the_key():
    reading = read(specimens([*TUBES, ("S6", 2, 11)]))
    assert reading.data.values.sum(axis=1).tolist() == [40] * 22
    assert reading.alternatives[0].size.samples == 21


@pytest.mark.parametrize(("name", "warned"), [("leer", True), ("Spio filicornis", False)])
def test_a_word_for_an_empty_sample_is_pointed_out(tmp_path, capsys, name, warned):
    rows = [[f"S{i}", TAXA[(i + j) % 9], 1 + i * j % 5] for i in range(12) for j in range(4)]
    rows += [[f"E{i}", name, int(i < 3)] for i in range(10)]
    (path := tmp_path / "traps.csv").write_text(text([["Sample", "Species", "Count"], *rows]))
    reading = read(path.read_text())
    assert name in reading.data.species
    assert codes(reading) == ["placeholder-species"] * warned
    for notice in reading.notices:
        flags = shlex.split(worded(notice.template, as_flag).rpartition(" use ")[2].removesuffix("."))
        assert main(["inspect", str(path), "--json", *flags]) == 0
        assert sorted(json.loads(capsys.readouterr().out)["species_labels"]) == sorted(TAXA[:9])
