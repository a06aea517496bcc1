"""The figures hold the data that they claim to."""

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import ddcos
from ddcos.published import FULL

matplotlib.use("agg")


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("log", [False, True])
def test_the_density_shows_its_spike(ax, log):
    assert ddcos.plot.density(ddcos.best(300), ax, log=log) is ax
    t, values = ax.lines[0].get_data()
    assert np.trapezoid(values, t) == pytest.approx(1, abs=1e-3)
    assert (ax.get_yscale() == "log") == log


def test_zeros(ax):
    f = ddcos.best(9).with_mean(1)
    angles, orders = ddcos.plot.zeros([f], ax=ax).lines[0].get_data()
    np.testing.assert_allclose(angles, f.phi + np.pi)
    assert set(orders) == {9}


def test_scv_stands_beside_its_peers():
    lines = {line.get_label(): line for line in ddcos.plot.scv().lines}
    assert len(lines) == 5
    assert list(lines["optimum of Horváth et al."].get_ydata()) == list(FULL.values())
    assert lines["ddcos"].get_xdata()[-1] == 10_000


def test_convergence(ax):
    result = ddcos.minimize(4, "cma", seed=0)
    counts, values = ddcos.plot.convergence(result, ax).lines[0].get_data()
    assert (counts[-1], values[-1]) == (result.evaluations, result.scv)
