import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from compahtui.core.options import Options
from compahtui.core.resemblance.compute import index_values


@pytest.mark.parametrize(("places", "scale"), [(1, 1), (3, 1), (3, 1e7), (9, 1)])
def test_weights_of_few_decimal_places_give_scipys_bray_curtis(places, scale):
    random = np.random.default_rng(0)
    weights = (scale * random.lognormal(0, 1, (300, 120)) * (random.random((300, 120)) < 0.3)).round(places)
    # Only a late value has the last place, and two samples are the same.
    weights[:5], weights[7] = weights[:5].round(), weights[6]
    wanted = squareform(pdist(weights, "braycurtis"))[np.tril_indices(300, -1)]
    np.testing.assert_allclose(index_values(weights, Options(simopt=17)), wanted, rtol=1e-12)
    similarities = index_values(weights, Options(simopt=6))
    np.testing.assert_allclose(similarities, 1 - wanted, atol=1e-14)
    assert similarities.max() == 1
