from tests.promises.offered import offered, promised


def test_all_that_was_promised_is_offered_and_all_that_is_offered_is_promised():
    now, then = offered(), promised()
    assert sorted(then - now) == [], "A program that used these would break."
    assert sorted(now - then) == [], "If these are to be kept, run python -m tests.promises.offered."
