from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import nla_course as nla
from nla_course.linalg._refine import two_product, two_sum
from tests.linalg.acceptance import both_precisions, bound, with_singular_values
from tests.linalg.nist import exact_lstsq

OPTIONS = [*({"method": name} for name in ("normal", "qr", "pivoted", "svd")), {"refine": True}]
every_solver = pytest.mark.parametrize("options", OPTIONS, ids=str)
RANK_TWO = np.array([[1, 2, 3], [2, 4, 6], [1, 1, 1], [3, 5, 7]]), np.array([1, 2, 3, 4])


@every_solver
@both_precisions
@pytest.mark.parametrize(("m", "n"), [(1, 1), (5, 1), (12, 5), (700, 20)])
@pytest.mark.parametrize("sides", [(), (1,), (3,)])
def test_full_rank_agrees_with_lapack(options, dtype, m, n, sides):
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((m, n)).astype(dtype), rng.standard_normal((m, *sides)).astype(dtype)
    x, residual_norm, rank = nla.lstsq(A, b, **options)
    expected = np.linalg.lstsq(A, b)[0]
    assert_allclose(x, expected, atol=bound(A), strict=True)
    norms = np.linalg.norm(b - A @ expected, axis=0)
    assert_allclose(residual_norm, norms, atol=bound(A), strict=True)
    assert rank == n


@every_solver
@pytest.mark.parametrize(
    ("p", "q"), [(1020, 1020), (-1074, -1074), (-600, 400), (600, -400), (0, 1020), (-1000, 0)]
)
def test_scaling_by_powers_of_two(options, p, q):
    A, b = np.ldexp([[1.0, 0], [1, 1], [1, 2]], p), np.ldexp([1.0, 2, 6], q)
    x, residual_norm, rank = nla.lstsq(A, b, **options)
    assert_allclose(x, np.ldexp([0.5, 2.5], q - p), rtol=1e-14)
    assert_allclose(residual_norm, np.ldexp(1.5**0.5, q), rtol=1e-14)
    assert rank == 2


@pytest.mark.parametrize(
    "options", [{}, {"method": "normal"}, {"refine": True}, {"method": "pivoted", "rtol": 0}]
)
def test_badly_scaled_columns_are_solved(options):
    scales = np.array([1e-300, 1e300])
    x = nla.lstsq(np.array([[1, 0], [1, 1], [1, 2]]) * scales, [1, 2, 6], **options).x
    assert_allclose(x * scales, [0.5, 2.5], rtol=1e-14)
    assert_allclose(nla.lstsq(np.diag([1e200, 1e-200]), [1e200, 1e-200], **options).x, 1)


@every_solver
def test_empty_problems(options):
    x, residual_norm, rank = nla.lstsq(np.zeros((2, 0)), [3, 4], **options)
    assert (x.shape, residual_norm, rank) == ((0,), 5, 0)
    assert nla.lstsq(np.eye(2), np.zeros((2, 0)), **options).x.shape == (2, 0)
    assert nla.lstsq(np.zeros((0, 0)), [], **options).residual_norm == 0


@pytest.mark.parametrize("method", ["qr", "normal"])
@pytest.mark.parametrize("A", [RANK_TWO[0], RANK_TWO[0].T, np.zeros((3, 2)), np.ones((3, 2))])
def test_dependent_columns_are_refused_with_advice(method, A):
    with pytest.raises(np.linalg.LinAlgError, match=r"rank deficient.*'pivoted'.*'svd'"):
        nla.lstsq(A, np.ones(len(A)), method=method)


def exactly_singular_matrices(sizes=(2, 3, 4, 8) * 100):
    rng = np.random.default_rng(1)
    for n in sizes:
        yield rng.integers(-99, 100, (n + 1, n - 1)) @ rng.integers(-99, 100, (n - 1, n))


@pytest.mark.parametrize("method", ["qr", "normal"])
def test_no_exactly_singular_matrix_slips_through(method):
    for A in exactly_singular_matrices():
        for b in (np.ones(len(A)), A[:, 0]):
            with pytest.raises(np.linalg.LinAlgError, match="rank deficient"):
                nla.lstsq(A, b, method=method)


@pytest.mark.parametrize("method", ["cgs", "mgs"])
def test_gram_schmidt_stops_at_an_exactly_singular_matrix(method):
    for A in exactly_singular_matrices():
        with pytest.raises(np.linalg.LinAlgError, match="cannot go on"):
            nla.qr(A, method=method)


def test_classical_gram_schmidt_finds_a_dependence_that_hides_in_q():
    for A in exactly_singular_matrices([12] * 1000):  # R alone would let several of these pass
        with pytest.raises(np.linalg.LinAlgError, match="cannot go on"):
            nla.qr(A, method="cgs")


@pytest.mark.parametrize("shape", [(20_011, 30), (300, 300)])
@pytest.mark.parametrize(("a", "b"), [(1, 1), (1e-200, 1e-200), (1e200, 1), (1e5, 1e300)])
def test_a_large_problem_agrees_with_lapack_at_any_scale(shape, a, b):
    rng = np.random.default_rng(0)
    A, B = rng.standard_normal(shape), rng.standard_normal((shape[0], 3))
    expected = np.linalg.lstsq(A, B)[0]
    assert_allclose(nla.lstsq(a * A, b * B).x * (a / b), expected, atol=1e-9)
    A[:, -1] = A[:, 0] - A[:, 1]
    with pytest.raises(np.linalg.LinAlgError, match="rank deficient"):
        nla.lstsq(a * A, b * B)


@pytest.mark.parametrize(("entry", "cause"), [(np.nan, "NaN"), (-np.inf, "infinity")])
def test_one_bad_entry_is_found_in_a_large_matrix(entry, cause):
    A = np.ones((3000, 40))
    A[2999, 7] = entry
    with pytest.raises(ValueError, match=rf"{cause} at A\[2999, 7\]"):
        nla.lstsq(A, np.ones(3000))


def test_normal_equations_break_down_where_qr_does_not():
    A, b = [[1, 1], [1e-9, 0], [0, 1e-9]], [2, 1e-9, 1e-9]
    with pytest.raises(np.linalg.LinAlgError, match="not positive definite"):
        nla.lstsq(A, b, method="normal")
    assert_allclose(nla.lstsq(A, b).x, [1, 1], rtol=1e-6)
    with pytest.raises(np.linalg.LinAlgError, match="column 1"):
        nla.lstsq(A, b, rtol=1e-6)


@pytest.mark.parametrize(
    ("m", "n", "rank"), [(8, 5, 3), (4, 9, 4), (4, 9, 2), (3, 3, 0), (0, 2, 0)]
)
def test_any_rank_and_shape(m, n, rank):
    rng = np.random.default_rng(2)
    A = with_singular_values(m, n, np.arange(1, rank + 1), rng) * 8.0 ** rng.integers(-2, 2, n)
    b = rng.standard_normal((m, 2))
    shortest, basic = (nla.lstsq(A, b, method=method) for method in ("svd", "pivoted"))
    assert shortest.rank == basic.rank == rank
    assert_allclose(shortest.x, np.linalg.lstsq(A, b)[0], atol=1e-9)
    assert_allclose(basic.residual_norm, shortest.residual_norm, atol=1e-11)
    assert np.count_nonzero(basic.x[:, 0]) == rank

    x, N = nla.solution_family(A, b)
    assert_array_equal(x, basic.x)
    assert N.shape == (n, n - rank) and np.linalg.matrix_rank(N) == n - rank
    assert_allclose(A @ N, 0, atol=1e-12)
    assert_allclose(x + N @ np.linalg.lstsq(N, -x)[0], shortest.x, atol=1e-9)


@pytest.mark.parametrize("method", ["pivoted", "svd"])
def test_rank_is_not_tested_against_exact_zero(method):
    x, _, rank = nla.lstsq(*RANK_TWO, method=method)
    assert rank == 2 and np.abs(x).max() < 10


@given(st.floats(2**-40, 2**40, width=32), st.floats(-(2**40), -(2**-40), width=32), st.booleans())
def test_error_free_transformations_are_exact(a, b, single):
    a, b = np.float32([a, b]) if single else np.array([a, b]) / 3
    p, q = Fraction(float(a)), Fraction(float(b))
    assert sum(Fraction(float(part)) for part in two_sum(a, b)) == p + q
    assert sum(Fraction(float(part)) for part in two_product(a, b)) == p * q


@both_precisions
@pytest.mark.parametrize("residual", [0, 1, 1e4])
@pytest.mark.parametrize("hardness", [0.1, 0.5, 0.8])
def test_refinement_reaches_the_exact_solution(dtype, residual, hardness):
    rng, eps = np.random.default_rng(3), np.finfo(dtype).eps
    A = with_singular_values(15, 5, np.geomspace(1, eps**hardness, 5), rng).astype(dtype)
    b = A @ rng.uniform(1, 2, 5) + residual * scipy.linalg.null_space(A.T.astype(float))[:, 0]
    b = b.astype(dtype)
    exact = exact_lstsq(A, b)
    assert_allclose(nla.lstsq(A, b, refine=True).x, exact, rtol=0, atol=2 * eps * abs(exact).max())


@pytest.mark.parametrize("x", [[0, 0, 0], [1, 0, -2]])
def test_refinement_converges_on_zeros_in_the_solution(x):
    A = np.vander(np.arange(5), 3)
    for b in (A @ x, A @ x + [1, -4, 6, -4, 1]):
        assert_allclose(nla.lstsq(A, b, refine=True).x, x, rtol=0, atol=1e-25)


def test_refinement_says_when_it_fails():
    A = scipy.linalg.hilbert(30)[:, :20]
    with pytest.warns(RuntimeWarning, match="did not converge") as caught:
        x = nla.lstsq(A, np.cos(np.arange(30)), rtol=0, refine=True).x
    assert np.isfinite(x).all()
    assert [warning.filename for warning in caught] == [__file__]


def test_sensitivity_bounds_hold_and_the_one_for_b_is_attained():
    rng = np.random.default_rng(4)
    A = with_singular_values(8, 3, [1, 0.1, 0.01], rng)
    U, _, Vh = np.linalg.svd(A)
    b, x = U[:, 0] + 0.75 * U[:, 5], Vh[0]
    s = nla.lstsq_sensitivity(A, b)
    assert_allclose(s, [100, np.arctan(0.75), 125, 7600])
    assert_allclose(nla.lstsq_sensitivity(1e-300 * A, 1e300 * b), s)
    moved_b = np.linalg.lstsq(A, b + 1.25e-8 * U[:, 2])[0] - x
    moved_A = np.linalg.lstsq(A + 1e-8 * np.outer(U[:, 5], Vh[2]), b)[0] - x
    assert np.linalg.norm(moved_b) == pytest.approx(1e-8 * s.b_factor, rel=1e-5)
    assert 0.9e-8 * s.A_factor < np.linalg.norm(moved_A) < 1e-8 * s.A_factor


def test_sensitivity_at_the_extreme_angles():
    A = np.eye(3, 2)
    assert_allclose(nla.lstsq_sensitivity(A, [1, 0, 1e-20]).theta, 1e-20)
    assert nla.lstsq_sensitivity(A, [0, 0, 1]) == (1, np.pi / 2, np.inf, np.inf)
