import pytest

from tests.promises.columns import changed, exported, pinned


@pytest.mark.parametrize("call", pinned())
def test_exported_tables_keep_their_columns_and_grow_only_at_the_end(call):
    assert changed(pinned()[call], exported(call)) == {}, "To reword a column on screen, use a Heading."
