"""The bars of the widget on what ignoring polarization costs."""

import re
from types import SimpleNamespace

import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

from sixdma import widgets
from tests.widgets.test_algorithm_views import drawn


def test_the_bars_show_their_intervals_on_one_scale_at_every_power():
    rates = np.array([[2, 1], [20, 10]])[..., None] * [0.9, 1, 1.1]
    mean = rates.mean(axis=2)
    sweep = SimpleNamespace(values=[0, 10], labels=["6dma", "unpolarized"], rates=rates, mean=mean)
    html = "".join(drawn(widgets.cost({"random": sweep}), [{"power": 0}, {"power": 10}]))
    low, high = stats.t.interval(0.95, 2, mean.ravel(), stats.sem(rates, axis=2).ravel())
    for kind, expected in {"fill": [0 * low, mean.ravel()], "interval": [low, high - low]}.items():
        spans = np.array(re.findall(f'"{kind}" style="left:(.*?)%;width:(.*?)%', html), float)
        assert_allclose(spans.T, 100 * np.array(expected) / high.max(), atol=0.01)
