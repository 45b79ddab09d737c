import itertools

import pytest

from compahtui.core.advice import advise, not_metric
from compahtui.core.options import Options


def codes(options, **how):
    return {notice.code for notice in advise(options, **how)}


def test_every_index_with_every_strategy():
    for simopt, clusm in itertools.product(range(1, 32), range(1, 9)):
        options = Options(simopt=simopt, clusm=clusm)
        wanted = {
            "incompatible-strategy": clusm in (6, 7) or (clusm in (5, 8) and simopt not in (7, 11, 12, 13)),
            "centroid-not-combinatorial": clusm == 8 and simopt not in (11, 12, 13),
            "average-with-correlation": simopt == 4 and clusm not in (3, 4),
        }
        assert codes(options) == {code for code, due in wanted.items() if due}
        for notice in advise(options):
            assert not advise(options.changed(notice.fix.changes))


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"trans": 4}, "ness-on-modified-data"),
        ({"trans": 1, "stand": (1, 8), "simopt": 27}, "ness-on-modified-data"),
        ({"ndrop": 1, "simopt": 31}, "ness-with-dropped-species"),
        ({"trans": 5}, "ness-on-presences"),
        ({"mode": "r"}, "ness-in-r-mode"),
        ({"prsmm": 7, "simopt": 6}, "not-metric"),
    ],
)
def test_a_warning_is_cleared_by_its_fix(settings, code):
    (notice,) = advise(Options(**settings))
    assert notice.code == code
    assert not advise(Options(**settings).changed(notice.fix.changes))


@pytest.mark.parametrize(
    "settings",
    [
        {"trans": 5, "simopt": 11},
        {"trans": 6},
        {"clusm": 6, "beta": 0},
        {"clusm": 7, "prncl": 0},
        {"prsmm": 7, "simopt": 13},
    ],
)
def test_sound_options_get_no_warning(settings):
    assert not advise(Options(**settings))


def test_a_ready_matrix_is_warned_only_of_its_sorting():
    assert codes(Options(trans=2, ndrop=1, mode="r", clusm=7), from_matrix=True) == {"incompatible-strategy"}


def test_the_metric_kin_that_the_manual_names():
    assert not_metric(Options(simopt="bray-curtis"), "a PCoA").fix.label == "Use Ruzicka"
    assert not_metric(Options(simopt="nness"), "a PCoA").fix.label == "Use CNESS"
