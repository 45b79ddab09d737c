import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.data.names import DROP, final_names, look_alikes, renamed, similar_names, tidied_names
from compahtui.core.data.table import Table
from compahtui.core.errors import DataError


@pytest.mark.parametrize(
    ("first", "later", "reason"),
    [
        ("Abra alba", "abra  ALBA", "spacing or capitals"),
        ("Capitellidae sp.", "Capitelidae sp.", "spelling"),
        ("Abra alba", "Abra_alba.", "spacing or capitals"),
        ("Isoëtes lacustris", "Isoe\u0308tes lacustris", "spacing or capitals"),
        ("Abra alba", "Abra alba (W. Wood, 1802)", "authority"),
        ("Abra alba", "ABRA ALBA (Wood, 1802)", "authority"),
        ("Poa annua", "Poa annua L.", "authority"),
        ("Betula pendula", "Betula pendula Roth", "last word"),
        ("Acer rubrum L.", "Acer rubrum Xyz", "last word"),
        ("Salmo trutta", "Salmo trutta Lake", "last word"),
        ("Capitella capitata", "Capitella capitata Complex", "last word"),
        ("Rubus fruticosus", "Rubus fruticosus agg.", "last word"),
        ("Abies alba", "Abies alba Mill.", "authority"),
        ("Abra alba", "Abra alba (Wood)", "authority"),
        ("Abra alba", "Abra alba F. Minor", "last word"),
        ("Pinus contorta", "Pinus contorta Douglas ex Loudon", "authority"),
        ("Tharyx acutus", "Tharyx acutus Webster & Benedict", "authority"),
        ("Abra alba", "Abra alba Juv", "life stage"),
        ("Picea abies (L.) H.Karst.", "Picea abies", "authority"),
        ("Nephtys", "Nephtys Cuvier, 1817", "authority"),
        ("Pista cristata", "Pista cristata de Blainville, 1828", "authority"),
        ("Magelona johnstoni", "Magelona johnstoni Fiege, Licher & Mackie, 2000", "authority"),
        ("Scoloplos (Scoloplos) armiger", "Scoloplos (Scoloplos) armiger (Müller, 1776)", "authority"),
        ("Abra alba", "Abra alba juv.", "life stage"),
        ("Abra alba", "Abra alba Juvenile", "life stage"),
        ("Nephtys", "Nephtys (juvenile)", "life stage"),
        ("Spio limicola", "Spio limicolla", "spelling"),
        ("Nephtys hombergii", "Nepthys hombergii", "spelling"),
        ("Lumbrineris gracilis", "Lumbrinereis gracilis", "spelling"),
        ("Chaetozone setosa", "Chaetozone setosus", "spelling"),
        ("Cirratulidae", "Ciratulidae", "spelling"),
    ],
)
def test_what_looks_alike(first, later, reason):
    (pair,) = look_alikes((first, "Mya arenaria", later))
    assert (pair.name, pair.other, pair.reason) == (later, first, reason)
    sure = reason in ("spacing or capitals", "authority")
    assert tidied_names((first, later)) == ({later: first} if sure else {})
    assert (similar_names((first, later))[0].fix is not None) == sure


@pytest.mark.parametrize(
    "names",
    [
        ("Spio sp. A", "Spio sp. B", "Spio sp."),
        ("Tharyx acutus A", "Tharyx acutus B", "Tharyx acutus"),
        ("OTU_000011", "OTU_000012"),
        ("Moraceae sp.", "Myrtaceae sp.", "Moraceae sp1", "Myrtaceae sp1"),
        ("Mysidae indet.", "Myidae indet."),
        ("Plot 1 12", "Plot 11 2"),
        ("Nucula nitidosa", "Nucula nucleus", "Nucula"),
        ("Great spotted Woodpecker", "Great spotted Cuckoo"),
        ("Red Maple", "Red Oak", "Red"),
        ("Acer rubrum Canopy", "Acer rubrum"),
        ("Capitella capitata Type II", "Capitella capitata"),
        ("Festuca rubra", "Festuca rubra subsp. arenaria"),
        ("ACGTACGTACGTAA", "ACGTACGTACGTAC"),
    ],
)
def test_what_does_not(names):
    assert look_alikes(names) == []


@pytest.mark.parametrize("plain", ["Nephtys", "Nephtys incisa"])
def test_no_qualifier_is_taken_for_an_authority(plain):
    endings = "sp. A|sp. B|sp. 1|sp.|cf.|aff.|var.|var. alba|subsp. alba|f. alba|agg.|complex|type|type A|juv"
    endings += (
        "|juv.|larva|s.l.|s. str.|gr.|indet.|A|A.|C.|II|xyz|(juv)|(complex)|(agg.)|(juv, 2019)|spring 2019"
    )
    endings += "|sensu Wood, 1802|(non Wood, 1802)|complex Wood, 1802|L. agg.|L. var. alba|sp. nov.|in tubes"
    for ending in endings.split("|"):
        for spelt in (ending, ending.title(), ending.upper()):
            assert tidied_names((plain, f"{plain} {spelt}")) == {}, spelt
    assert tidied_names((plain, f"{plain} (Lake)", f"{plain} (River)")) == {}
    assert tidied_names(("Nephtys incisa", "Nephtys cf. incisa L.", "Nephtys aff. incisa", "Nephtys")) == {}


def test_renamings_follow_one_another():
    assert final_names(("a", "b", "c", "d"), {"a": "b", "b": "c", "d": DROP}) == ("c", "c", "c", DROP)
    with pytest.raises(DataError, match="each renamed to the other"):
        final_names(("a", "b"), {"a": "b", "b": "a"})


def test_a_renaming_reaches_every_spelling_that_is_tidied():
    names = ("Abra abla", "abra_abla", "Abra alba L.")
    assert final_names(names, {"Abra abla": "Abra alba"}, tidy=True) == ("Abra alba",) * 3


@given(st.lists(st.tuples(st.sampled_from(["a", "b", "c", DROP]), st.integers(0, 99)), min_size=1))
def test_merged_species_are_sums(columns):
    names, counts = zip(("a", 1), *columns, strict=True)
    table = Table(np.array([counts], dtype=float), ("S",), tuple(map(str, range(len(names)))))
    merged = renamed(table, names)
    expected = {name: sum(n for own, n in zip(names, counts, strict=True) if own == name) for name in names}
    expected.pop(DROP, None)
    assert list(zip(merged.species, merged.values[0], strict=True)) == list(expected.items())
