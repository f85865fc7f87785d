from tests.labs.answers import Wrong, hard_coded, library

# fmt: off
ANSWERS = [
    Wrong("column_norms", "NumPy's norm alone", None, "return np.linalg.norm(A, axis=0)",
          "overflows"),
    Wrong("column_norms", "rows", None, "return np.hypot.reduce(A, axis=1)", "norms of the rows"),
    Wrong("column_norms", "one scale", "max(axis=0, initial=0)", "max(initial=0)",
          "lacks its `axis`"),
    Wrong("column_norms", "zero column", "np.where(scale > 0, scale, 1)", "scale", "0/0", 0.5),
    Wrong("column_norms", "the least entry as the scale", "np.abs(A).max(axis=0, initial=0)",
          "np.abs(A.min(axis=0))", "zero beside", 0.5),
    Wrong("downdate", "never recomputes", "1e-4 * reference", "0", "cancels"),
    Wrong("downdate", "always recomputes", "1e-4 * reference", "np.inf", "recomputes every norm"),
    Wrong("downdate", "ignores the reference", "1e-4 * reference", "1e-4 * norms",
          "errors pile up"),
    Wrong("downdate", "negative under the root", "np.maximum(1 - ratio**2, 0)", "1 - ratio**2",
          "under the root", 0.5),
    Wrong("downdate", "resets every reference", "np.where(stale, new, reference)", "new",
          "at no other time", 0.5),
    Wrong("downdate", "no squares", "norms * np.sqrt(np.maximum(1 - ratio**2, 0))",
          "norms - abs(B[0])", "subtracts their squares"),
    Wrong("pivoted_qr", "no pivoting", "k + np.argmax(norms[k:])", "k", "longest column"),
    Wrong("pivoted_qr", "sorted once", "downdate(norms[rest], reference[rest], R[k:, rest])",
          "norms[rest], reference[rest]", "must be downdated"),
    Wrong("pivoted_qr", "norms stay behind", "R.T, perm, norms, reference", "R.T, perm",
          "not swapped with their columns"),
    Wrong("pivoted_qr", "finished rows stay behind", "in R.T,", "in R[k:].T,", "finished rows"),
    Wrong("pivoted_qr", "swaps views", "item[[k, p]] = item[[p, k]]",
          "item[k], item[p] = item[p], item[k]", "two views"),
    Wrong("pivoted_qr", "inverse permutation", "]), perm", "]), np.argsort(perm)", "inverted"),
    Wrong("pivoted_qr", "cancelling downdate", "norms[rest], reference[rest], R",
          "norms[rest], 0 * reference[rest], R", "cancel to nothing", 0.5),
    Wrong("pivoted_qr", "truncates integers", "np.array(A, dtype=float)", "A.copy()",
          "must hold floats", 0.5),
    Wrong("pivoted_qr", "references not kept", "(norms[rest], reference[rest], R",
          "(norms[rest], norms[rest], R", "kept from one step to the next", 0.5),
    Wrong("rank_from_r", "exact zero", "rtol * pivots[0]", "0", "compared with 0"),
    Wrong("rank_from_r", "absolute tolerance", "rtol * pivots[0]", "rtol",
          "tolerance is absolute"),
    Wrong("rank_from_r", "signed pivots", "np.abs(np.diag(R))", "np.diag(R)", "absolute values"),
    Wrong("rank_from_r", "counts a tie", "pivots > rtol", "pivots >= rtol", "strictly", 0.5),
    Wrong("basic_solution", "not permuted back", "x[perm[:rank]]", "x[:rank]", "x[perm] = y"),
    Wrong("basic_solution", "eps as the default", "max(A.shape) * np", "np", "max(m, n)", 0.5),
    Wrong("column_norms", "not scaled back", "scale * np", "np", "not multiplied"),
    Wrong("column_norms", "no magnitudes", "np.abs(A).max(axis=0, initial=0)", "A.max(axis=0)",
          "absolute value"),
    Wrong("column_norms", "a small number added", "np.where(scale > 0, scale, 1)",
          "(scale + 1e-16)", "absolute"),
    Wrong("downdate", "10e-4", "1e-4", "10e-4", "too high", 0.5),
    Wrong("downdate", "1e-5", "1e-4", "1e-5", "too low", 0.5),
    Wrong("downdate", "1e-8", "1e-4", "1e-8", "too low"),
    Wrong("downdate", "measures with the top row", "B[1:, stale]", "B[:, stale]", "top row"),
    Wrong("downdate", "measures with plain squares", "column_norms(B[1:, stale])",
          "np.linalg.norm(B[1:, stale], axis=0)", "overflow", 0.5),
    Wrong("downdate", "keeps every reference", "np.where(stale, new, reference)", "reference",
          "its own reference", 0.5),
    Wrong("downdate", "Python's max", "np.maximum(", "max(", "truth value"),
    Wrong("downdate", "squares", "norms * np.sqrt(np.maximum(1 - ratio**2, 0))",
          "np.sqrt(np.maximum(norms**2 - B[0] ** 2, 0))", "overflows", 0.5),
    Wrong("pivoted_qr", "no offset", "k + np.argmax", "np.argmax", "offset"),
    Wrong("pivoted_qr", "references stay behind", "perm, norms, reference:", "perm, norms:",
          "swapped with its column", 0.5),
    Wrong("pivoted_qr", "perm stays behind", "R.T, perm, norms", "R.T, norms", "`perm` is not"),
    Wrong("pivoted_qr", "downdates with the next row", "R[k:, rest]",
          "R[min(k + 1, m - 1) :, rest]",
          "rows from k on"),
    Wrong("pivoted_qr", "Q from the left", 'Q[:, k:] = nla.apply_householder(u, Q[:, k:], '
          'side="right")', "Q[k:] = nla.apply_householder(u, Q[k:])", "Q does not collect"),
    Wrong("pivoted_qr", "perm as floats", "]), perm", "]), 1.0 * perm", "float", 0.5),
    Wrong("pivoted_qr", "one step short", "range(steps)", "range(steps - 1)", "one step early"),
    Wrong("rank_from_r", "a float", "int(np.sum", "float(np.sum", "float", 0.5),
    Wrong("rank_from_r", "signed first pivot", "rtol * pivots[0]", "rtol * R[0, 0]",
          "first diagonal"),
    Wrong("rank_from_r", "all columns", "np.abs(np.diag(R))",
          "np.abs([R[k, k] for k in range(R.shape[1])])", "wrong axis"),
    Wrong("basic_solution", "forgets Qᵀb", "Q[:, :rank].T @ b", "b[:rank]", "Qᵀb"),
    Wrong("basic_solution", "y[perm]", "return x, rank", "y = x[perm]\n    return y[perm], rank",
          "wrong way"),
    Wrong("basic_solution", "rtol or default", "rtol is None", "not rtol", "`rtol=0`", 0.5),
    Wrong("basic_solution", "a fixed default", "max(A.shape) * np.finfo(float).eps", "1e-10",
          "max(m, n)", 0.5),
    library("basic_solution", "np.linalg.solve(A.T @ A, A.T @ b)", "solve"),
    hard_coded("rank_from_r", "2"),
    library("pivoted_qr", "scipy.linalg.qr(A, mode='economic', pivoting=True)", "scipy.linalg.qr"),
    library("pivoted_qr", "nla.pivoted_qr(A)[:3]", "pivoted_qr"),
    library("rank_from_r", "np.linalg.matrix_rank(R, rtol=rtol)", "matrix_rank"),
    library("basic_solution", "nla.solution_family(A, b).basic, 2", "solution_family"),
    Wrong("pivoted_qr", "downdates with A", "R[k:, rest])", "A[k:, rest])", "the original A"),
    Wrong("pivoted_qr", "one array for both norms", "norms.copy()", "norms", "shares memory"),
    *(Wrong("basic_solution", name, None, f"""
        m, n = A.shape
        Q, R, perm = pivoted_qr(A)
        r = rank_from_r(R, max(m, n) * 2.0**-52 if rtol is None else rtol)
        x = np.zeros({size})
        x{place} = nla.back_substitution(R[:r, :r], Q[:, :r].T @ b) if r else 0
        return x{order}, r""", hint) for name, size, place, order, hint in [
        ("x of length m", "m", "[perm[:r]]", "", "in the line `x = np.zeros(m)`"),
        ("assigns to a copy", "n", "[perm][:r]", "", "is lost"),
        ("permuted the wrong way", "n", "[:r]", "[perm]", "`x[perm] = y`"),
    ]),
    Wrong("downdate", "absolute threshold", "1e-4 * reference", "1e-4", "is absolute", 0.5),
    Wrong("column_norms", "adds to the scale", None, """
        scale = np.abs(A).max(axis=0, initial=0) + 1e-16
        return scale * np.linalg.norm(A / scale, axis=0)""", "with nothing added"),
    Wrong("column_norms", "first row twice", None, """
        out = A[0] * 1.0
        for row in A:
            out = np.hypot(out, row)
        return out""", "counted twice"),
    *(Wrong("downdate", name, None, f"""
        ratio = np.where(norms > 0, {ratio}, 0)
        new = np.where(ratio < 1, norms * np.sqrt(1 - ratio), 0)
        stale = new < 1e-4 * reference
        new[stale] = column_norms({rows})[stale] if len(B) > 1 else 0
        return new, np.where(stale, new, reference)""", hint, share)
      for name, ratio, rows, hint, share in [
        ("squares first", "B[0] ** 2 / norms**2", "B[1:]", "overflows", 0.5),
        ("measures the top row too", "(B[0] / norms) ** 2", "B", "top row must be left out", 0),
    ]),
    Wrong("basic_solution", "scales the tolerance twice", "rank_from_r(R, rtol)",
          "rank_from_r(R, rtol * abs(R[0, 0]))", "largest value twice", 0.5),
]
