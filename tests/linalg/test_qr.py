import tracemalloc

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal

import nla_course as nla
from nla_course.linalg import _blocked
from tests.linalg.acceptance import (
    HARD,
    assert_product,
    assert_qr,
    both_precisions,
    for_every_kind,
    kahan,
    matrices,
    with_singular_values,
)

STABLE = ["householder", "givens", "blocked", "pivoted"]
stable_methods = pytest.mark.parametrize("method", STABLE)
gram_schmidt = pytest.mark.parametrize("method", ["cgs", "mgs"])


def check(matrix, method, modes=("reduced", "complete")):
    A = matrix if isinstance(matrix, np.ndarray) else np.array(matrix, float)
    m, n = A.shape
    for mode in modes:
        if method == "pivoted":
            Q, R, perm, _ = nla.pivoted_qr(matrix, mode)
            alone = nla.pivoted_qr(matrix, "r").R
            assert sorted(perm) == list(range(n))
            diagonal = np.abs(R.diagonal())
            # Downdated norms keep half of their digits, so a near tie may go either way.
            slack = 10 * np.finfo(A.dtype).eps ** 0.5 * diagonal[:-1]
            assert (np.diff(diagonal) <= slack + np.finfo(A.dtype).smallest_subnormal).all()
        else:
            (Q, R), perm = nla.qr(matrix, mode, method=method), slice(None)
            alone = nla.qr(matrix, "r", method=method)
        k = m if mode == "complete" else min(m, n)
        assert (Q.shape, R.shape) == ((m, k), (k, n))
        assert_qr(A[:, perm], Q, R)
        assert_array_equal(alone, R[: min(m, n)])


@stable_methods
@both_precisions
def test_acceptance_on_every_kind(method, dtype):
    for_every_kind(lambda A: check(A, method), dtype)


@stable_methods
def test_acceptance_on_hard_inputs(method):
    for A in HARD:
        check(A, method)


@stable_methods
@given(A=matrices())
def test_acceptance_on_any_floats(method, A):
    check(A, method)


@both_precisions
def test_blocked_across_panels_and_slabs(dtype, monkeypatch):
    monkeypatch.setattr(_blocked, "CACHED", 0)  # so that matrices this small are split too
    for_every_kind(lambda A: check(A, "blocked", ["reduced"]), dtype, [(150, 101), (70, 110)])
    monkeypatch.setattr(_blocked, "ROWS", 10)
    monkeypatch.setattr(_blocked, "STRIP", 7)
    for_every_kind(lambda A: check(A, "blocked"), dtype, [(131, 2)])
    for_every_kind(lambda A: check(A, "blocked", ["reduced"]), dtype, [(1103, 19)])


@pytest.mark.parametrize("shape", [(40_001, 30), (1100, 1050)])
def test_blocked_at_full_size_agrees_with_lapack(shape):
    A = np.random.default_rng(0).standard_normal(shape)
    Q, R = nla.qr(A, method="blocked")
    assert_qr(A, Q, R)
    assert_allclose(np.abs(R), np.abs(np.linalg.qr(A, "r")), atol=1e-10)


def test_blocked_leaves_numpys_buffer_size_as_it_was():
    with np.errstate():
        np.setbufsize(4096)
        nla.qr(np.random.default_rng(0).standard_normal((60, 40)), method="blocked")
        assert np.getbufsize() == 4096


@pytest.mark.parametrize("method", ["householder", "blocked"])
@pytest.mark.parametrize("shape", [(30, 20), (20, 20), (20, 30)])
def test_reflectors_give_lapacks_signs(method, shape):
    A = np.random.default_rng(0).standard_normal(shape)
    for matrix in (A, np.triu(A)):
        for ours, lapack in zip(nla.qr(matrix, method=method), np.linalg.qr(matrix), strict=True):
            assert_allclose(ours, lapack, atol=1e-12)


@pytest.mark.parametrize("method", ["householder", "givens", "blocked", "cgs", "mgs"])
@pytest.mark.parametrize(
    "scales", [1e-20, 1e200, 1e-200, [1e300, 1e-300], [1e-300, 1], [1, 1e-300]]
)
def test_scaling_columns_leaves_q_alone(method, scales):
    A = np.array([[1, 2], [3, 4]])
    Q, R = nla.qr(A * scales, method=method)
    assert_allclose(Q, nla.qr(A, method=method).Q, rtol=1e-14)
    assert_allclose(np.abs(R / scales), np.array([[10, 14], [0, 2]]) / 10**0.5, rtol=1e-14)


@pytest.mark.parametrize("method", ["householder", "blocked"])
@pytest.mark.parametrize("shape", [(7, 3), (3, 7), (130, 2), (24, 20)])
def test_compact_q_acts_as_the_product_of_its_reflectors(method, shape, monkeypatch):
    monkeypatch.setattr(_blocked, "ROWS", 10)
    rng, m = np.random.default_rng(2), shape[0]
    A, B = rng.standard_normal(shape), rng.standard_normal((m, 2))
    Q, R = nla.qr(A, "compact", method=method)
    for operator in (Q.T, Q):
        explicit = np.eye(m)
        for u in filter(np.any, operator.vectors()):
            explicit -= 2 * np.outer(explicit @ u, u) / (u @ u)
        assert operator.shape == explicit.shape
        assert_allclose(operator.to_array(complete=True), explicit, atol=1e-14)
        assert_allclose(operator @ B, explicit @ B, atol=1e-13)
        assert_allclose(operator @ B[:, 0], explicit @ B[:, 0], atol=1e-13)
        assert_allclose(B.T @ operator, B.T @ explicit, atol=1e-13)
    assert_allclose(Q @ R, A, atol=1e-13)
    assert_allclose(explicit[:, : len(R)] @ R, A, atol=1e-13)


@gram_schmidt
@both_precisions
def test_gram_schmidt_reproduces_a_or_refuses(method, dtype):
    def check_kind(A):
        try:
            Q, R = nla.qr(A, method=method)
        except np.linalg.LinAlgError:
            leading = A[:, : len(A)].astype(float)
            leading /= np.maximum(np.abs(leading).max(axis=0), 5e-324)
            S = np.linalg.svdvals(leading)
            assert S[-1] <= S[0] * 10 * np.finfo(dtype).eps ** 0.5
        else:
            assert_product(A, Q, R)
            assert not np.tril(R, -1).any()

    for_every_kind(check_kind, dtype)


@gram_schmidt
@pytest.mark.parametrize(
    "A", [[[0.0], [0]], [[0.0, 1], [0, 1]], [[1, 1], [1, 1]], [[1, 2, 3], [4, 5, 6], [7, 8, 9]]]
)
def test_gram_schmidt_refuses_dependent_columns(method, A):
    with pytest.raises(np.linalg.LinAlgError, match=r"column \d of A.*householder"):
        nla.qr(A, method=method)


def test_gram_schmidt_loses_orthogonality_as_theory_says():
    A = with_singular_values(50, 12, np.geomspace(1, 1e-7, 12), np.random.default_rng(3))
    Qs = [nla.qr(A, method=method).Q for method in ("mgs", "cgs")]
    modified, classical = (np.linalg.norm(Q.T @ Q - np.eye(12), 2) for Q in Qs)
    assert 1e-12 < modified < 1e-8
    assert classical > 1e-6


def test_pivot_order_survives_a_cancelling_downdate():
    assert nla.pivoted_qr([[1, 1, 1], [0, 1e-12, 0], [0, 0, 1e-9]]).perm.tolist() == [0, 2, 1]


def test_pivot_order_is_lapacks():
    rng = np.random.default_rng(4)
    graded = with_singular_values(40, 25, np.geomspace(1, 1e-12, 25), rng)
    for A in (graded, rng.random((9, 7)) * [1e-300, 1, 1e305, 1e-200, 1e-299, 2e305, 1e100]):
        assert_array_equal(nla.pivoted_qr(A).perm, scipy.linalg.qr(A, pivoting=True)[2])


def test_kahans_matrix_fools_pivoting_but_not_the_svd():
    A = kahan(100)
    assert (nla.pivoted_qr(A).rank, nla.numerical_rank(A)) == (100, 99)


@pytest.mark.parametrize("method", ["householder", "blocked", "mgs", "pivoted", "lstsq"])
def test_a_tall_matrix_takes_a_few_times_its_own_memory(method):
    A = np.random.default_rng(5).standard_normal((100_000, 20))
    calls = {"pivoted": nla.pivoted_qr, "lstsq": lambda A: nla.lstsq(A, A[:, 0])}
    tracemalloc.start()
    try:
        calls.get(method, lambda A: nla.qr(A, method=method))(A)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5 * A.nbytes
