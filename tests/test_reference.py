"""The reference against direct quadrature of f, and against published figures."""

import math

import mpmath
import pytest

import ddcos


def by_quadrature(omega, phi, end):
    mp = mpmath.MPContext()
    mp.dps = 30

    def f(t):
        return mp.exp(-t) * mp.fprod(mp.cos((omega * t - phase) / 2) ** 2 for phase in phi)

    peak = max(f(mp.mpf(t)) for t in range(end))  # mp.quad's tolerance is absolute.
    mu = [mp.quad(lambda t, i=i: t**i * f(t) / peak, range(0, end, 5)) for i in range(3)]
    return mu[0] * mu[2] / mu[1] ** 2 - 1


@pytest.mark.parametrize(
    ("omega", "phi", "end"),
    [
        (1.0, [0.3], 90),
        (0.9, [3.3, 4.2], 90),
        (-0.7, [1, 2.5, 40, -3, 5], 90),
        (0.01, [math.pi] * 10, 150),
    ],
)
def test_agrees_with_quadrature(omega, phi, end):
    assert abs(ddcos.reference.scv(omega, phi) / by_quadrature(omega, phi, end) - 1) < 1e-22


def test_the_papers_precision_is_a_fit_and_not_a_bound():
    phi, digits = [math.pi] * 10, math.ceil(ddcos.lost_digits(10) + 16)
    assert float(ddcos.reference.scv(0.01, phi)) == 0.047445956143695026
    assert abs(ddcos.reference.scv_at(0.01, phi, digits) - 0.0474) > 0.01


def test_two_runs_of_noise_are_not_taken_for_agreement():
    # The product is (ωt - δ)^8, where δ = 1e-16 is the error of math.pi: constant for this ω.
    assert float(ddcos.reference.scv(1e-200, [math.pi] * 4)) == 1.0


def test_leaves_mpmaths_precision_alone():
    assert isinstance(ddcos.reference.scv(1.0, [2.0]), mpmath.mpf)
    assert mpmath.mp.prec == 53


@pytest.mark.parametrize(("omega", "phi"), [(math.nan, [1]), (1, [math.inf]), (1, []), (1, [[1]])])
def test_refuses_what_would_never_settle(omega, phi):
    with pytest.raises(ValueError, match=r"finite|at least 1|one candidate"):
        ddcos.reference.scv(omega, phi)
