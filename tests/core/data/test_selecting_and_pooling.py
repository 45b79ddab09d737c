from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.data import pooling, scaling, selecting
from compahtui.core.data.table import Table, numbered
from compahtui.core.errors import DataError

TABLE = Table(
    np.array([[1.0, 2, 3], [4, 5, 6], [7, 8, 9]]),
    ("A1", "B1", "A2"),
    ("Abra alba", "Spio sp.", "Abra nitida"),
    {
        "Site": ("A", "B", "A"),
        "Year": ("2019", "2019", "2020"),
        "Area": ("0.1", "2", "1/2"),
        "Bed": ("mud", "sand", "mud"),
    },
    {"Family": ("Semelidae", "NA", "Semelidae")},
)


@pytest.mark.parametrize(
    ("conditions", "kept"),
    [
        (["site=a"], [True, False, True]),
        (["Site=A", "Year=2019"], [True, False, False]),
        (["Site=A", "Site=B"], [True, True, True]),
        (["Year!=2019"], [False, False, True]),
        (["Sample!=B1"], [True, False, True]),
    ],
)
def test_conditions(conditions, kept):
    assert selecting.samples_where(TABLE, conditions)[0].samples == TABLE.keep_samples(np.array(kept)).samples


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        (["Bed=snad"], "Did you mean sand"),
        (["Site=B", "Year=2020"], "No sample meets"),
        (["Zone=A"], "no factor"),
    ],
)
def test_conditions_that_select_nothing(conditions, message):
    with pytest.raises(DataError, match=message):
        selecting.samples_where(TABLE, conditions)


def test_choosing_species():
    assert selecting.choose_species(TABLE, [], ["spio sp."]).species == ("Abra alba", "Abra nitida")
    assert selecting.choose_species(TABLE, ["Abra nitida", "Spio sp."], []).values[0].tolist() == [2, 3]
    with pytest.raises(DataError, match="Did you mean Abra alba"):
        selecting.choose_species(TABLE, ["Abra abla"], [])
    with pytest.raises(DataError, match="Every species"):
        selecting.choose_species(TABLE, ["Spio sp."], ["Spio sp."])


def test_pooling():
    pools, notices = pooling.pooled(TABLE, ["Site"], mean=True)
    assert (pools.samples, pools.values.tolist()) == (("A", "B"), [[4, 5, 6], [4, 5, 6]])
    assert pools.factors == {"Site": ("A", "B"), "Bed": ("mud", "sand")}
    assert [notice.code for notice in notices] == ["unequal-replication"]
    assert pooling.pooled(TABLE, ["Site", "Year"], mean=False)[0].samples == ("A 2019", "B 2019", "A 2020")


@given(st.lists(st.tuples(st.sampled_from("abc"), st.integers(0, 99)), min_size=1))
def test_pools_are_sums(rows):
    sites, counts = zip(*rows, strict=True)
    table = Table(np.array(counts, dtype=float)[:, None], numbered(len(rows)), ("x",), {"Site": sites})
    pools, _ = pooling.pooled(table, ["Site"], mean=False)
    expected = [(site, sum(count for where, count in rows if where == site)) for site in dict.fromkeys(sites)]
    assert list(zip(pools.samples, pools.values[:, 0], strict=True)) == expected


def test_summing_by_taxonomy():
    by_family, notices = pooling.aggregated(TABLE, "family")
    assert (by_family.species, by_family.values[0].tolist()) == (("Semelidae", "Spio sp."), [4, 2])
    assert "Spio sp." in notices[0].message
    assert pooling.aggregated(TABLE, "genus")[0].species == ("Abra", "Spio")
    with pytest.raises(DataError, match="Choose from: Family, genus"):
        pooling.aggregated(TABLE, "Order")


def test_densities_come_back_as_whole_counts():
    densities = Table(np.array([[175.0, 25]]), ("A",), ("x", "y"))
    assert scaling.multiplied(densities, "0.04").values.tolist() == [[7, 1]]
    assert scaling.multiplied(TABLE, "area").values[:, 0].tolist() == [0.1, 8, 3.5]


@pytest.mark.parametrize("by", ["0", "-1", "inf", "1e308", "1,000", "Site", "1/0"])
def test_what_cannot_multiply(by):
    with pytest.raises(DataError):
        scaling.multiplied(TABLE, by)


def test_a_product_that_is_a_half_is_exactly_one():
    table = Table(np.array([[45.0, -45.0]]), ("A",), ("a", "b"))
    assert scaling.multiplied(table, "0.7").values.tolist() == [[31.5, -31.5]]


def test_a_factor_whose_comma_may_mark_thousands_does_not_scale():
    def scaled(area):
        return scaling.multiplied(replace(TABLE, factors={"Area": ("0,125", "1,5", area)}), "Area")

    with pytest.raises(DataError, match=r'A2 by "1,250".*as 1250 or as 1\.250'):
        scaled("1,250")
    assert scaled("1250").values[:, 0].tolist() == [0.125, 6, 8750]


def test_samples_that_lack_one_of_the_factors_of_their_pool_are_named():
    table = replace(TABLE, factors={"Site": ("NA", "", "A"), "Year": ("2019", "2019", "2019")})
    notice, _ = pooling.pooled(table, ["Site", "Year"], mean=False)[1]
    assert notice.code == "blank-in-pool"
    assert "Site has no value for A1 and B1" in notice.message
    pools, notices = pooling.pooled(
        selecting.samples_where(table, ["Site!="])[0], ["Site", "Year"], mean=False
    )
    assert (pools.samples, notices) == (("A 2019",), [])


def test_unidentified_animals_are_not_summed_as_a_genus():
    names = ("Unidentified worm", "Unidentified snail", "Unio pictorum")
    summed, (notice,) = pooling.aggregated(replace(TABLE, species=names), "genus")
    assert summed.species == (*names[:2], "Unio")
    assert notice.code == "not-aggregated"
