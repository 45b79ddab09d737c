import pytest

from tests.promises.columns import changed, exported, pinned


@pytest.mark.parametrize("call", pinned())
def test_exported_tables_keep_their_columns_and_grow_only_at_the_end(call):
    assert changed(pinned()[call], exported(call)) == {}, "To reword a column on screen, use a Heading."


@pytest.mark.parametrize(
    ("call", "first"),
    [
        ("permanova dune.csv --model Use --permutations 9", "permanova"),
        ("groups dune.csv --by Use --permutations 9", "tests"),
        ("diversity dune.csv --by Use", "means"),
    ],
)
def test_an_export_that_names_no_table_gets_the_one_that_it_always_got(call, first):
    assert next(iter(exported(call))) == first
