"""The analysis of one measure: against R (measure_r/expected.R), in words, and on bad input."""

import json
import math
import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import ttest_rel

import compahtui
from compahtui.analyses.execute import Store, execute
from compahtui.analyses.measure.settings import MeasureSettings
from compahtui.analyses.request import Request
from compahtui.core.data.table import Table, numbered
from compahtui.core.errors import CompahError
from compahtui.core.measures.contrasts import letters, range_tail
from compahtui.core.options import Options
from compahtui.files.opening import opened_in_memory
from compahtui.files.samples import samples_folder
from tests.analyses.calling import result_of

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
R = json.loads((Path(__file__).parent / "measure_r" / "expected.json").read_text(encoding="utf-8"))
STATIONS = {"design": "Distance/Station", "random": "Station"}
CAPITELLA = "Capitella capitata"


def read(name, **how):
    return compahtui.read(samples_folder() / name, **how)


def measured(data, declared=None, **given):
    opened = opened_in_memory(data)
    source = replace(opened.source, selection=opened.source.selection.changed(declared))
    store = Store()
    store.add(replace(opened, source=source))
    return execute(
        Request("measure", source, Options(), MeasureSettings(**{"permutations": 99, **given})), store=store
    )


def of(result, key, name):
    return result.to_dict()[key][name]


def row(test):
    return [test[key] for key in ("df", "df2", "f", "p_classical")]


def assert_pairs(pairs, name):
    assert_allclose([pair["difference"] for pair in pairs], R[f"{name} differences"])
    assert_allclose([pair["p"] for pair in pairs], R[f"{name} tukey"], atol=1e-6)


def table_of(values, **factors):
    counts = np.column_stack([values, np.ones(len(values))])
    texts = {name: tuple(map(str, each)) for name, each in factors.items()}
    return Table(counts, numbered(len(values)), ("Abra", "Spio"), texts)


def view(result, title):
    return next(each for each in result.views if each.title == title)


def test_one_factor_with_unequal_groups():
    result = compahtui.measure(
        read("dune.csv", design="none"), of="Poatriv", by="Management", permutations=99
    )
    assert_allclose(row(of(result, "tests", "Poatriv")["Management"]), R["dune test"])
    assert_pairs(of(result, "pairs", "Poatriv").values(), "dune")
    assert_allclose(list(of(result, "kruskal", "Poatriv").values()), R["dune kruskal"])
    assert of(result, "letters", "Poatriv") == {"SF": "a", "BF": "ab", "HF": "a", "NM": "b"}
    assert "modified F" in of(result, "findings", "Poatriv: Management")["text"]


def test_stations_in_zones_through_two_years():
    result = measured(read("harbour.csv"), of=[CAPITELLA, "S"], by="Zone", scale="log")
    for term in ("Zone", "Year", "Zone:Year"):
        assert_allclose(row(of(result, "tests", CAPITELLA)[term]), R[f"harbour {term}"])
    assert_pairs(of(result, "pairs", CAPITELLA).values(), "harbour")
    assert_allclose(list(of(result, "kruskal", "S").values()), R["harbour kruskal"])
    assert_allclose(list(of(result, "means", "S")["Inner"].values()), [3, *R["harbour Inner"]])


def test_a_second_factor_compares_the_first_within_each_of_its_levels():
    result = measured(read("harbour.csv"), of=CAPITELLA, by=["Zone", "Year"], scale="log")
    pairs = of(result, "pairs", CAPITELLA)
    assert_pairs([pair for name, pair in pairs.items() if name.count("2024") == 2], "harbour 2024")
    assert [each.key.partition(": ")[2] for each in result.findings] == ["Zone", "Year", "Zone:Year"]


def test_pairs_of_years_are_paired_by_station_in_whatever_order_the_samples_stand():
    order = np.random.default_rng(1).permutation(12)
    values = np.array([1, 9, 20, 4, 7, 30, 3, 12, 21, 8, 8, 35])
    table = table_of(
        values[order], Year=np.repeat([2019, 2020], 6)[order], Station=np.array([*"ABCDEF"] * 2)[order]
    )
    (pair,) = of(measured(table, of="Abra", by="Year"), "pairs", "Abra").values()
    assert_allclose([abs(pair["difference"]), pair["p"]], [16 / 6, ttest_rel(values[:6], values[6:]).pvalue])


def test_stations_as_a_second_factor_are_still_the_replicates_of_zones():
    result = measured(read("harbour.csv"), of=CAPITELLA, by=["Zone", "Station"], scale="log")
    assert_allclose(row(of(result, "tests", CAPITELLA)["Zone"]), R["harbour Zone"])


def test_a_small_patchy_group_is_warned_of():
    table = table_of([0, 0, 0, 0, 1, *[1, 2, 3, 5, 2] * 5], Zone="a" * 5 + "b" * 25)
    assert "unequal-spread" in [each.code for each in measured(table, of="Abra", by="Zone").notices]


def test_unbalanced_crossed_factors_have_type_iii_tests_and_adjusted_pairs():
    lost = [read("harbour.csv").samples[place - 1] for place in (1, 2, 20, 41, 70)]
    data = read("harbour.csv", leave_out_sample=lost, design="none")
    found = compahtui.measure(data, of="S", by=["Zone", "Year"], permutations=19).to_dict()
    assert_allclose([test["f"] for test in found["tests"]["S"].values()], R["unbalanced f"])
    assert_allclose(list(found["pairs"]["S"]["2019 v 2024"].values()), R["unbalanced Year"])


def test_a_line_among_stations_and_its_band():
    result = measured(read("compliance.csv"), of="S", against="Carbon", declared=STATIONS)
    line = of(result, "slopes", "S")["Carbon"]
    assert_allclose([line[key] for key in ("intercept", "slope", "r2", "p_classical", "rho")], R["line"])
    band, fit, _ = view(result, "Scatter plot").series
    assert_allclose([fit.y[0], band.y[0], band.upper[0]], R["band"])
    assert result.findings[0].headline.startswith(
        "Species richness fell with Carbon (regression, F(1,18) = 38.3"
    )


def test_a_trend_is_tested_among_the_times_and_needs_four():
    assert of(measured(read("outfall.csv"), of="S", against="Year"), "slopes", "S")["Year"]["n"] == 6
    assert measured(read("harbour.csv"), of="S", against="Year").findings[0].verdict == "cannot tell"


def test_dates_are_fitted_as_years():
    table = table_of([1, 3, 5, 7.01, 9], Date=[f"{year}-07-02" for year in range(2001, 2006)])
    assert of(measured(table, of="Abra", against="Date"), "slopes", "Abra")["Date"]["slope"] == pytest.approx(
        2, 0.01
    )


@pytest.mark.parametrize(
    ("means", "df", "q"), [(2, 1, 17.969), (3, 10, 3.877), (10, 20, 5.008), (20, 120, 5.126)]
)
def test_the_studentized_range_has_its_tabled_five_percent_points(means, df, q):
    """R: qtukey(0.95, means, df), and for one degree of freedom qt(0.975, 1) * sqrt(2)."""
    assert range_tail(np.array([q]), means, df)[0] == pytest.approx(0.05, abs=5e-5)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sets(st.sampled_from(list(combinations("uvwxyz", 2)))))
def test_levels_share_a_letter_exactly_when_they_do_not_differ(differing):
    found = letters("uvwxyz", sorted(differing))
    assert {
        pair for pair in combinations("uvwxyz", 2) if not set(found[pair[0]]) & set(found[pair[1]])
    } == differing


def test_a_finding_gives_the_direction_the_size_the_replicates_and_the_pairs():
    result = measured(read("harbour.csv"), of="S", by="Zone", permutations=999)
    assert result.findings[0].text.startswith(
        "Species richness differed among zones (ANOVA, F(3,8) = 6.20, p = 0.0"
    )
    assert result.findings[0].text.endswith(
        "; 12 stations). It was highest in Middle (38.7 ± 3.3, mean ± SD of 3 stations) and lowest in Outer "
        "(23.9 ± 5.0). By Tukey's test, Middle exceeded Outer; no other pair was shown to differ."
    )


def test_an_interaction_is_put_in_words():
    table = table_of(
        [1, 2, 3] * 3 + [21, 22, 23], Diet=["Plain"] * 6 + ["Rich"] * 6, Year=np.repeat([2019, 2020] * 2, 3)
    )
    finding = measured(table, of="Abra", by=["Diet", "Year"], permutations=999).findings[-1]
    assert finding.text.endswith(
        "The mean of 2020 minus that of 2019 was 0.0 in Plain and 20.0 in Rich. "
        "A difference was shown only in Rich."
    )


def test_many_measures_get_holm_s_p_and_panels():
    result = measured(read("harbour.csv"), of="leading(6)", by="Zone", permutations=199)
    tests = [each["Zone"] for each in result.to_dict()["tests"].values()]
    assert min(test["p_holm"] for test in tests) == pytest.approx(6 * min(test["p"] for test in tests))
    assert "Allowing for 6 measures, Holm's p" in " ".join(each.text for each in result.findings)
    assert len(view(result, "Box plot").panels) == len(view(result, "Means").rows) == 6


def test_a_design_in_doubt_is_asked_about_and_gets_no_letters():
    mice = np.repeat([1, 9, 5, 8, 16, 12], 6) + np.tile([0, 0.1, 0.2], 12)
    table = table_of(mice, Diet=np.repeat(["Plain", "Rich"], 18), Mouse=np.repeat([1, 2, 3] * 2, 6))
    result = measured(table, of="Abra", by="Diet", permutations=999)
    assert result.findings[0].verdict == "cannot tell"
    assert view(result, "Means plot").series[0].letters == ()


def test_identical_values_have_no_spread_and_limits_stay_possible():
    table = table_of([0.1] * 3 + [0, 1, 90], Zone="aaabbb")
    means = measured(table, of=["Abra", "P=percent(Abra)"], by="Zone").to_dict()["means"]
    assert means["Abra"]["a"] == {"n": 3, "mean": 0.1, "sd": 0, "low": 0.1, "high": 0.1}
    assert (means["P"]["b"]["low"], means["P"]["b"]["high"]) == (0, 100)


def test_the_suggested_scale_is_not_suggested_again():
    data = read("harbour.csv")
    (notice,) = [
        each for each in measured(data, of=CAPITELLA, by="Zone").notices if each.code == "spread-grows"
    ]
    assert "ANOVA of " in measured(data, of=CAPITELLA, by="Zone", **notice.fix.changes).findings[0].text


def test_classes_thresholds_and_unmatched_taxa():
    data = read("compliance.csv", species_file=samples_folder() / "compliance-groups.csv")
    result = compahtui.measure(data, of=["AMBI=ambi(Group)", "S"], by="Distance", permutations=19).to_dict()
    assert result["classes"]["AMBI"][0] == "Heavily disturbed"
    assert [each["taxon"] for each in result["unmatched"]] == ["Nephtys hombergii", "Pholoe baltica"]
    ambi, richness = view(
        measured(data, of=["ambi(Group)", "S"], by="Distance", threshold="S=20"), "Box plot"
    ).panels
    assert [line.value for line in (*ambi.thresholds, *richness.thresholds)] == [1.2, 3.3, 5, 6, 20]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"of": "Spio"}, "Spio is 1 in every sample"),
        ({"of": "ES500"}, "ES500 has no value in any sample"),
        ({"by": "Zone"}, "only one sample in Zone c"),
        ({"by": "Mud"}, "numbers that mostly differ"),
        ({"by": "Sea"}, '"x" in every sample'),
        ({"by": ["Zone", "Sea", "Mud"]}, "one factor or two"),
        ({"against": "Zone"}, "not a number"),
        ({"of": "Abra", "against": "Spio"}, "3 samples that differ in Spio"),
        ({"of": "Mud", "scale": "log"}, "values below 0"),
        ({"threshold": "high"}, "a name and a number"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(CompahError, match=words):
        measured(table_of([1, 2, 4, 3, 9], Zone="aabbc", Sea="xxxxx", Mud=[-1, 2.5, 3, 4, 7]), **given)


def test_leaving_out_the_group_of_one_as_advised_gives_a_test():
    Path("few.csv").write_text(
        "Sample,Zone,Abra alba,Spio sp.\na,In,1,2\nb,In,2,2\nc,Out,5,1\nd,Out,7,1\ne,Far,1,1\n", "utf-8"
    )
    with pytest.raises(CompahError) as refusal:
        compahtui.measure(compahtui.read("few.csv"), of="N", by="Zone")
    found = compahtui.measure(compahtui.read("few.csv", **refusal.value.fix.changes), of="N", by="Zone")
    assert found.to_dict()["tests"]["N"]["Zone"]["f"] == pytest.approx(9.8)


def test_one_outfall_is_tested_through_time_as_advised():
    with pytest.raises(CompahError, match=r"only one site in Impact.*Period"):
        measured(read("outfall.csv"), of=CAPITELLA, by="Treatment")
    result = measured(read("outfall.csv"), of=CAPITELLA, by=["Treatment", "Period"], scale="log")
    assert "A difference was shown only in Impact." in result.findings[-1].text


def test_families_are_taxa_and_a_level_has_its_unit():
    how = {"species_file": samples_folder() / "compliance-groups.csv", "aggregate_by": "Family"}
    data = read("compliance.csv", derive="Range (m)=letters(Distance,1-9)", **how)
    found = compahtui.measure(data, of="S", by="Range (m)", permutations=99).to_dict()["findings"]
    assert re.match(r"Taxon richness differed .* lowest at 50 m ", found["S: Range (m)"]["text"])


def test_a_usual_measure_that_is_constant_is_left_out_and_gaps_are_told():
    result = measured(table_of([0, 2, 4, 3, 9, 5], Zone="aaabbb"), by="Zone")
    assert of(result, "means", "J")["a"]["n"] == 2
    assert "no-value" in [each.code for each in result.notices]
    assert "S" not in measured(table_of([1, 2, 4, 3, 9, 5], Zone="aaabbb"), by="Zone").to_dict()["values"]


def test_groups_without_any_spread_are_still_told_apart():
    result = measured(table_of([0] * 5 + [3] * 5, Zone="aaaaabbbbb"), of="Abra", by="Zone", permutations=999)
    assert math.isclose(result.findings[0].p, 1 / 126)


def test_diversity_shows_means_over_stations_and_keeps_those_over_samples():
    result = result_of("diversity", read("harbour.csv"), by="Zone")
    assert_allclose(list(of(result, "means", "S")["Inner"].values()), [3, *R["harbour Inner"]])
    assert_allclose(view(result, "Means").rows[0][2:6], R["harbour Inner"])
    assert_allclose(view(result, "S plot").series[0].upper[0], R["harbour Inner"][-1])
    inner = np.count_nonzero(read("harbour.csv", where="Zone=Inner").values, axis=1)
    assert of(result, "by", "sd")["species"][0] == pytest.approx(inner.std(ddof=1))
    assert [each.key for each in result.findings] == ["S: Zone", "N: Zone", "H: Zone"]


@pytest.mark.parametrize("levels", ["aaaaa", "abcde", "aabbc"])
def test_diversity_still_gives_means_of_groups_that_cannot_be_tested(levels):
    result = result_of("diversity", table_of([0, 2, 4, 3, 9], Zone=levels), by="Zone")
    assert len(of(result, "means", "N")) == len(set(levels))


def test_letters_that_tell_no_level_apart_are_not_drawn_beside_a_finding():
    # Tukey's test pools the variances, so the large and variable group hides what the modified F finds.
    values = [*np.tile([2, 10, 18, 26], 5), 22, 23, 23, 24]
    table = table_of(np.array(values), Canopy=["Closed"] * 20 + ["Open"] * 4)
    result = measured(table, of="Abra", by="Canopy", permutations=999)
    assert result.findings[0].verdict == "shown"
    assert of(result, "letters", "Abra") == {"Closed": "a", "Open": "a"}
    assert view(result, "Means plot").series[0].letters == ()


def test_an_interaction_gives_its_direction_and_makes_the_main_effects_averages():
    means = {"cut": (9, 1, 2), "kept": (2, 4, 6)}
    cells = [(treatment, year, k) for treatment in means for year in range(3) for k in (-0.1, 0, 0.1)]
    factors = {"Treatment": [cell[0] for cell in cells], "Year": [str(2016 + cell[1]) for cell in cells]}
    values = [[means[treatment][year] + k] for treatment, year, k in cells]
    table = compahtui.make_table(np.array(values), species=["Reed"], factors=factors)
    found = compahtui.study("measure", table, of=["Reed"], by=["Treatment", "Year"], permutations=99)[
        "findings"
    ]
    assert found["Reed: Treatment"]["verdict"] == "not shown"
    assert found["Reed: Treatment"]["text"].startswith("Averaged over years, the abundance of Reed was not")
    assert found["Reed: Treatment"]["text"].endswith("The difference depended on year.")
    expected = "from 9.000 (2016) to 1.000 (2017) in cut and from 2.000 (2016) to 6.000 (2018) in kept"
    assert expected in found["Reed: Treatment:Year"]["text"]
