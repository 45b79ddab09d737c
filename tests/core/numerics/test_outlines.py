import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from compahtui.core.numerics.outlines import convex_hull, ellipse, outlying_points, rounded_hull

POINTS = np.array([[1, 2], [2, 1], [4, 5], [3, 3], [7, 4], [5, 8]], dtype=float)


def area(corners):
    x, y = corners.T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def holds(corners, point):
    edges, to_point = np.roll(corners, -1, axis=0) - corners, point - corners
    turns = edges[:, 0] * to_point[:, 1] - edges[:, 1] * to_point[:, 0]
    return (turns >= 0).all() or (turns <= 0).all()


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=15))
def test_the_hull_is_qhulls_and_takes_points_in_a_line(places):
    points = np.array(places, dtype=float)
    corners = convex_hull(points)
    if np.linalg.matrix_rank(points - points[0]) == 2:
        assert sorted(corners.tolist()) == sorted(points[ConvexHull(points).vertices].tolist())
        assert area(corners) == pytest.approx(ConvexHull(points).volume)
    else:
        assert set(map(tuple, corners.tolist())) == {min(places), max(places)}
    assert all(holds(rounded_hull(points, 0.1), point + 0.06) for point in points)


@pytest.mark.parametrize(("of_mean", "expected"), [(False, 79.11524439), (True, 38.20697517)])
def test_an_ellipse_has_the_area_that_r_gives(of_mean, expected):
    """vegan's ordiellipse(kind = "sd", conf = 0.95); the other by R from its qf(0.95, 2, n − 2)."""
    edge = ellipse(POINTS, of_mean=of_mean)
    inscribed = np.sinc(2 / len(edge))
    assert abs(area(edge)) == pytest.approx(expected * inscribed)
    assert edge.mean(axis=0) == pytest.approx([11 / 3, 23 / 6])
    assert ellipse(POINTS[:2], of_mean=of_mean) is None


def test_a_confidence_ellipse_holds_the_true_mean_19_times_in_20():
    samples = np.random.default_rng(0).multivariate_normal([0, 0], [[4, 1.8], [1.8, 1]], (1500, 5))
    assert np.mean([holds(ellipse(each, of_mean=True), 0) for each in samples]) == pytest.approx(
        0.95, abs=0.017
    )


def test_only_points_that_squeeze_the_rest_are_outliers():
    random = np.random.default_rng(1)
    assert not any(outlying_points(random.normal(size=(20, 2)))[0] for _ in range(200))
    cloud = random.uniform(size=(20, 2))
    assert outlying_points(np.vstack([cloud, [[10, 0]]]))[0] == [20]
    assert outlying_points(np.vstack([cloud, [[10, 0], [11, 0]]]))[0] == [21, 20]
    assert outlying_points(np.vstack([cloud, cloud + 10]))[0] == []
