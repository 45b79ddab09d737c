import pytest

from compahtui.core.errors import DataError
from tests.formats.spreadsheet.sheets import COUNTS, SAMPLES, SPECIES, assert_is_the_survey, codes, read

FAMILIES = ("Semelidae", "Nuculidae", "Spionidae")


def records(header, pattern):
    """The survey's non-zero counts, species by species."""
    rows = [
        pattern.format(
            sample=sample,
            site=sample[0],
            rep=sample[1],
            species=species,
            family=family,
            count=counts[place],
            row=3 * place + number,
        )
        for place, (species, family) in enumerate(zip(SPECIES, FAMILIES, strict=True))
        for number, (sample, counts) in enumerate(zip(SAMPLES, COUNTS, strict=True))
        if counts[place]
    ]
    return "\n".join([header, *rows]) + "\n"


PLAIN = records("Sample,Taxon,Count", "{sample},{species},{count}")


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Harbour\n\n" + PLAIN + "\nNote: two grabs were lost\n",
        PLAIN.replace("\nA1", "\n,,-\nA1", 1),
        records("SITE_CODE,TAXON_NAME,TOTAL_ABUNDANCE", "{sample},{species},{count}"),
        records("Anzahl;Art;Probe", "{count};{species};{sample}"),
        records(
            "occurrenceID,eventID,scientificName,taxonKey,individualCount",
            "o{row},{sample},{species},7,{count}",
        ),
        records("ID,Location,Sample,Species,Abundance", "{sample},{site},{rep},{species},{count}"),
        records("ID,Sample,Species,Biomass,Count", "{row},{sample},{species},0.{row},{count}"),
        records("Site,Who,Percent_cover", "{sample},{species},{count}"),
    ],
)
def test_lists_of_records(text):
    reading = read(text)
    assert_is_the_survey(reading)
    assert codes(reading) == []


def test_a_sample_is_a_station_with_its_replicate():
    text = records(
        "Station,Rep,Zone,Family,Taxon,Stage,N", "{site},{rep},z{site},{family},{species},s{row},{count}"
    )
    reading = read(text)
    assert_is_the_survey(reading, ("A 1", "A 2", "B 1"))
    assert reading.data.factors == {
        "Station": ("A", "A", "B"),
        "Rep": ("1", "2", "1"),
        "Zone": ("zA", "zA", "zB"),
    }
    assert reading.data.taxonomy == {"Family": FAMILIES}
    with pytest.raises(DataError, match="Stage varies within a sample"):
        read(text, factor="Stage")


def test_unknown_headings_are_guessed_aloud_or_told():
    text = records("Wo,Was,Wieviel", "{sample},{species},{count}")
    assert_is_the_survey(read(text))
    assert codes(read(text)) == ["long-form-assumed"]
    assert codes(read(text, long="1,was,Wieviel")) == []
    with pytest.raises(DataError, match="different columns"):
        read(text, long="1,1,3")


def test_repeats_are_summed_and_a_total_is_left_out():
    reading = read(PLAIN.replace("alba,4", "alba,1") + "A1,Abra alba,3\nTotal,,40\n")
    assert_is_the_survey(reading)
    assert sorted(codes(reading)) == ["repeats-summed", "set-aside"]


def test_records_with_no_count_count_one_each():
    text = (
        "eventID,basisOfRecord,scientificName,occurrenceStatus\nA,h,Abra alba,present\n"
        "A,h,Abra alba,present\nB,h,Abra alba,absent\nB,h,Spio sp.,present"
    )
    assert read(text).data.values.tolist() == [[2, 0], [0, 1]]


def test_an_empty_sample_is_kept():
    assert read(PLAIN + "C1,,0\n").data.values.tolist() == [*COUNTS, [0, 0, 0]]


def test_a_sample_written_once_holds_for_its_records():
    text = "Site,Species,Count\nA,Abra alba,1\n,Spio sp.,2\nB,Abra alba,3\n,Spio sp.,4\n"
    assert read(text).data.values.tolist() == [[1, 2], [3, 4]]


def test_gaps_in_records_are_not_passed_over():
    assert codes(read(PLAIN.replace("alba,4", "alba,"))) == ["blank-counts"]
    with pytest.raises(DataError, match="row 9: the record names no species"):
        read(PLAIN + "A1,,3\n")
    with pytest.raises(DataError, match="names no sample"):
        read(PLAIN + ",Abra alba,3\n")


def test_dates_tell_apart_the_samples_that_share_a_name():
    text = records("Sample,Date,Taxon,Count", "{site},May {rep},{species},{count}")
    assert_is_the_survey(read(text), ("A May 1", "A May 2", "B May 1"))


def test_species_in_layers_are_a_table():
    text = "Species,Layer,P1,P2\nAcer campestre,t,1,2\nAcer campestre,h,3,4\nPoa annua,h,5,6\n"
    assert read(text).data.values.tolist() == [[4, 5], [6, 6]]
    assert read(text, label=("Species", "Layer")).data.species[1] == "Acer campestre h"


@pytest.mark.parametrize("heading", ["final_code", "Code", "Name"])
def test_codes_are_the_species_and_not_the_kingdoms_that_they_fall_in(heading):
    kingdoms = {"BAGL": "Animalia", "CHDA": "Animalia", "LOPA": "Animalia", "FUDI": "Chromista"}
    rows = [
        f"{plot},{plot * k % 7},{code},{kingdom}"
        for plot in range(1, 9)
        for k, (code, kingdom) in enumerate(kingdoms.items(), 1)
    ]
    assert read("\n".join([f"plot,abund,{heading},kingdom", *rows])).data.species == tuple(kingdoms)
