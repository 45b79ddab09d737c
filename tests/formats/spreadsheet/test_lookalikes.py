"""Sheets in which records look like a table, or measurements like species."""

import numpy as np

from tests.formats.spreadsheet.sheets import codes, read


def sheet(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def test_records_among_unknown_columns_of_numbers():
    rows = [
        (site, 1, 2.5, 3.5, name, 2 * k + 1, 99) for site in "AB" for k, name in enumerate(["Goby", "Dab"])
    ]
    reading = read(sheet("Site,Q,PY,PX,Species,NUMBER_OF_RECORDS,Points", rows))
    assert reading.data.values.tolist() == [[1, 3], [1, 3]]
    assert reading.in_doubt


def test_many_rows_of_two_species_are_doubted():
    reading = read(sheet("Place,Kind,q,pct", [("P", f"k{k}", k % 3, k + 5) for k in range(12)]))
    assert "few-species" in codes(reading)
    assert reading.in_doubt


def test_numbers_among_the_factors_are_not_species():
    rows = [(f"S{k}", 30.5 + k, "Litter", 1, k, 3, 0) for k in range(3)]
    reading = read(sheet("Sample,SubsDens,Substrate,Brachy,PHTH,HPAV,RARD", rows))
    assert reading.data.species == ("Brachy", "PHTH", "HPAV", "RARD")
    assert "SubsDens" in reading.data.factors


def test_short_codes_that_spell_a_measurement_are_species():
    names = [
        *(f"A{letter}" for letter in "BCDEFG"),
        "EC",
        "KA",
        "KB",
        "SP",
        *(f"Z{letter}" for letter in "BCDEFG"),
    ]
    counts = np.random.default_rng(1).poisson(2, (3, len(names)))
    counts[0] = 0
    reading = read(sheet(",".join(["Site", *names]), [(f"S{k}", *row) for k, row in enumerate(counts)]))
    assert reading.data.values.tolist() == counts.tolist()


def test_a_sum_before_other_figures_is_a_total():
    rows = [(f"S{k}", k, 2, 3, k + 5, 40) for k in range(4)]
    assert "Riverfly" not in read(sheet("Site,Olives,Caddis,Mayfly,Riverfly,Catch1", rows)).data.species


def test_a_row_of_units_is_not_a_sample():
    assert read("Sample,Depth,Abra alba,Spio sp.\n,m,-,-\nA,4,1,2\nB,5,-,-\n").data.samples == ("A", "B")


def test_measurements_among_codes_of_their_length_are_still_factors():
    names = [*(f"ACR{letter}" for letter in "ABCDEFGHIJKL"), "Year", "Elev", "ACRM", "Rana temp"]
    reading = read(
        sheet(",".join(["Site", *names]), [(f"S{k}", *[k] * 12, 2019, k, 7 * k, k % 2) for k in range(3)])
    )
    assert list(reading.data.factors) == ["Year", "Elev"]


def test_hosts_with_a_column_for_each_parasite_are_a_table():
    rows = [(site, host, 1, 0, 3, 9) for site in "ABC" for host in ("Vole", "Shrew")]
    assert read(sheet("Site,Species,Fleas,Ticks,Lice,Mites", rows)).data.values.shape == (6, 4)
