"""Each way of solving, against a dense solve. The refinement would hide a poor one."""

import numpy as np
import pytest

import pinfold
from pinfold.dynamics.control import lay_over
from pinfold.dynamics.system import system_of
from pinfold.numerics import substitution
from pinfold.numerics.fixed_point import FixedPoint, components_of

METHODS = {
    "as chosen": [],
    "one LU": [(substitution, "SMALL", 10**6)],
    "LU after a stall": [(substitution, "PATIENCE", (0, 0))],
    "along a tree": [(substitution, "PATIENCE", (0, 600)), (substitution, "QUICK_DENSE", 0)],
}


@pytest.fixture(scope="module")
def matrix():
    network = pinfold.generate("paper", seed=3)
    return system_of(lay_over(network, plan=pinfold.plan(network, 5))).matrix


@pytest.mark.parametrize("settings", METHODS.values(), ids=METHODS)
def test_one_pass_solves_many_columns_within_the_proven_error(matrix, settings, monkeypatch):
    for setting in settings:
        monkeypatch.setattr(*setting)
    rhs = np.random.default_rng(0).normal(size=(1500, 3)) * [1, 0, 1e-3]
    exact = np.linalg.solve(np.eye(1500) - matrix.toarray().astype(float), rhs)
    solved = FixedPoint(matrix, 0, components_of(matrix)).solve_columns(rhs, np.ones(3), 1e-13)
    assert (np.abs(solved.value - exact).sum(axis=1) <= solved.error).all()
    assert solved.error.max() < 1e-7


def test_a_poor_solve_is_never_called_converged(matrix, monkeypatch):
    good = substitution.Substitution.solve
    monkeypatch.setattr(substitution.Substitution, "solve", lambda *given: 0.4 * good(*given))
    rhs = np.ones(1500)
    exact = np.linalg.solve(np.eye(1500) - matrix.toarray().astype(float), rhs)
    solved = FixedPoint(matrix, 0).solve(rhs, 0 * rhs, scale=1)
    assert np.abs(solved.value - exact).max() > 1e-3
    assert (np.abs(solved.value - exact) <= solved.error).all()
