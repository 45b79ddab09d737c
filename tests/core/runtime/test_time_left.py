import pytest

from compahtui.core.runtime.progress import TimeLeft


def told(*reports):
    """What is said at the last of these reports, each a time in seconds, a stage and a fraction."""
    time_left = TimeLeft(iter([0, *(report[0] for report in reports)]).__next__)
    return [time_left.named(stage, fraction) for _, stage, fraction in reports][-1]


@pytest.mark.parametrize(
    ("later", "wanted"),
    [
        ([(9, "A", 0.1)], "A"),
        ([(12, "A", 0.25)], "A, about 40 s left"),
        ([(20, "A", 0.1)], "A, about 3 min left"),
        ([(72, "A", 0.01)], "A, about 2.0 h left"),
        ([(20, "A", 0)], "A"),
        ([(20, "B", 0.5)], "B"),
        ([(20, "B", 0.5), (30, "B", 0.75)], "B, about 10 s left"),
        ([(19, "A", 1), (20, "A", 0), (25, "A", 0.5)], "A, about 5 s left"),
    ],
)
def test_the_time_left_follows_the_pace_of_the_present_stage(later, wanted):
    assert told((0, "A", 0), *later) == wanted
