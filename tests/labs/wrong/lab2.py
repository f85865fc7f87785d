from tests.labs.answers import Wrong, hard_coded, library

# fmt: off
ANSWERS = [
    Wrong("rotation", "ratios with no test for zero", None, """
          if abs(b) > abs(a):
              s = 1 / np.sqrt(1 + (a / b) ** 2)
              c = s * (a / b)
          else:
              c = 1 / np.sqrt(1 + (b / a) ** 2)
              s = c * (b / a)
          return c, s, c * a + s * b""", "0/0", 0.5),
    Wrong("rotation", "plain squares", "scale * np.sqrt((a / scale) ** 2 + (b / scale) ** 2)",
          "np.sqrt(a * a + b * b)", "overflows"),
    Wrong("rotation", "absolute zero", "scale == 0", "scale < 1e-15", "absolute"),
    Wrong("rotation", "transposed", "a / r, b / r, r", "a / r, -b / r, r", "sign of s"),
    Wrong("rotation", "r without its sign", "a / r, b / r, r", "-a / r, -b / r, r", "its sign"),
    Wrong("rotation", "no r", "a / r, b / r, r", "a / r, b / r", "return c, s, r"),
    Wrong("rotate", "reuses the new row", None, """
          x = c * x + s * y
          return x, c * y - s * x""", "new first row"),
    Wrong("rotate", "writes into the caller's rows", None, """
          x[:], y[:] = c * x + s * y, c * y - s * x
          return x, y""", "truncates integers", 0.5),
    Wrong("givens_qr", "truncates integers", "np.array(A, dtype=float)", "A.copy()",
          "works on floats but not on integers", 0.5),
    Wrong("givens_qr", "overwrites A", "np.array(A,", "np.asarray(A,", "changed its argument", 0.5),
    Wrong("givens_qr", "prints on an unknown mode", "raise ValueError(", "return print(",
          "must raise `ValueError`", 0.5),
    Wrong("givens_qr", "returns the transpose", "Qt[:k].T", "Qt[:, :k]", "Q is its transpose"),
    Wrong("givens_qr", "square matrices only", "min(m - 1, n)", "n - 1", "one column early"),
    Wrong("givens_qr", "always complete", 'm if mode == "complete" else min(m, n)', "m",
          "cut to min(m, n)"),
    Wrong("givens_qr", "skips small entries", "c, s, _ = rotation(R[i - 1, j], R[i, j])",
          "c, s, _ = rotation(R[i - 1, j], R[i, j]) if abs(R[i, j]) > 1e-15 else (1, 0, 0)",
          "absolute", 0.5),
    Wrong("hessenberg_qr", "rotations from H", "rotation(R[k, k], R[k + 1, k])",
          "rotation(H[k, k], H[k + 1, k])", "not from H"),
    Wrong("hessenberg_qr", "drops a trivial rotation", "rotations.append((c, s))",
          "rotations += [(c, s)] if s else []", "Still record a rotation", 0.5),
    Wrong("add_row", "factors everything again", None,
          'return givens_qr(np.vstack([R, row]), "r")', "n rotations are enough"),
    Wrong("add_row", "the row is not rotated", "S[k, k:], w[k:] =", "S[k, k:], _ =",
          "changes the new row too"),
    Wrong("rotation", "not scaled back", "return a / r, b / r, r", "return a / r, b / r, r / scale",
          "not scaled back"),
    Wrong("rotation", "largest number", "max(abs(a), abs(b))", "abs(max(a, b))", "magnitude", 0.5),
    Wrong("rotation", "a zero beside a negative", "    scale = max", "    if b == 0:\n"
          "        return 1.0, 0.0, abs(a)\n    scale = max", "with its sign", 0.5),
    Wrong("rotation", "all zeros", "1.0, 0.0, 0.0", "0.0, 0.0, 0.0", "must still be 1", 0.5),
    Wrong("rotation", "ZeroDivisionError", None, """
          r = float(np.hypot(a, b))
          try:
              return a / r, b / r, r
          except ZeroDivisionError:
              return 1.0, 0.0, 0.0""", "do not raise", 0.5),
    Wrong("rotation", "r first", "return a / r, b / r, r", "return r, a / r, b / r", "order"),
    Wrong("rotate", "transposed", "c * x + s * y, c * y - s * x", "c * x - s * y, c * y + s * x",
          "sign of s"),
    Wrong("givens_qr", "from the top down", "range(m - 1, j, -1)", "range(j + 1, m)", "order"),
    Wrong("givens_qr", "stops a row short", "range(m - 1, j, -1)", "range(m - 1, j + 1, -1)",
          "just below the diagonal"),
    Wrong("givens_qr", "rotations from A", "rotation(R[i - 1, j], R[i, j])",
          "rotation(A[i - 1, j], A[i, j])", "original A"),
    Wrong("givens_qr", "rows one after the other", "R[i - 1, j:], R[i, j:] = rotate(c, s, "
          "R[i - 1, j:], R[i, j:])", "R[i - 1] = c * R[i - 1] + s * R[i]\n"
          "            R[i] = c * R[i] - s * R[i - 1]", "overwritten"),
    Wrong("givens_qr", "part of Q", "Qt[i - 1], Qt[i] = rotate(c, s, Qt[i - 1], Qt[i])",
          "Qt[i - 1, j:], Qt[i, j:] = rotate(c, s, Qt[i - 1, j:], Qt[i, j:])",
          "Q does not collect"),
    Wrong("givens_qr", "Q turned the other way", "rotate(c, s, Qt", "rotate(c, -s, Qt",
          "Q does not collect"),
    Wrong("givens_qr", "Q of the wrong size", "np.eye(m, 0 if mode == \"r\" else m)", "np.eye(n)",
          "are mixed up"),
    Wrong("givens_qr", "mode r is not cut", "return R if",
          "return np.pad(R, [(0, m - k), (0, 0)]) if",
          "not cut"),
    Wrong("hessenberg_qr", "bottom up", "range(len(R) - 1)", "reversed(range(len(R) - 1))",
          "order"),
    Wrong("hessenberg_qr", "one short", "range(len(R) - 1)", "range(len(R) - 2)", "early"),
    Wrong("hessenberg_qr", "one too many", "range(len(R) - 1)", "range(len(R))", "off by one"),
    Wrong("hessenberg_qr", "triples", "append((c, s))", "append((c, s, _))", "more than the pair"),
    Wrong("hessenberg_qr", "two columns", "k:]", "k : k + 2]", "2 × 2 block"),
    Wrong("add_row", "from the row as it came", "w[k])", "row[k])", "as it came"),
    Wrong("add_row", "neighbouring rows", None, """
          return hessenberg_qr(np.c_[np.vstack([R, row]), np.append(row, 0)])[1][:-1, :-1]""",
          "Only one row of R"),
    Wrong("add_row", "stops at a zero", "        c, s, _ =", "        if w[k] == 0:\n"
          "            break\n        c, s, _ =", "zero in the new row", 0.5),
    Wrong("add_row", "skips a zero pivot", "        c, s, _ =", "        if S[k, k] == 0:\n"
          "            continue\n        c, s, _ =", "zero on the diagonal", 0.5),
    Wrong("add_row", "overwrites the row", "np.array(row,", "np.asarray(row,", "`row`", 0.5),
    hard_coded("rotation", "0.6, 0.8, 5.0"),
    hard_coded("givens_qr", "np.array([[0.6], [0.8]]), np.array([[5.0]])"),
    library("rotation", "nla.givens(a, b)", "givens"),
    library("rotation", "scipy.linalg.lapack.dlartg(a, b)", "dlartg"),
    library("givens_qr", "np.linalg.qr(A, mode)", "numpy.linalg.qr"),
    library("add_row", "scipy.linalg.qr_insert(np.eye(len(R)), R, row, 0)[1][:-1]", "qr_insert"),
    Wrong("rotate", "one array with two names", None, """
        u = v = np.zeros(len(x))
        u[:] = c * x + s * y
        v[:] = c * y - s * x
        return u, v""", "one array two names"),
    Wrong("givens_qr", "returns the error", "raise ValueError", "return ValueError",
          "An exception is returned", 0.5),
    Wrong("givens_qr", "stops at a zero", None, """
        if mode not in ("reduced", "complete", "r"):
            raise ValueError(mode)
        (m, n), M = A.shape, np.c_[A, np.eye(len(A))]
        for j in range(n):
            for i in range(m - 1, j, -1):
                if M[i, j] == 0:
                    break
                M[i - 1], M[i] = rotate(*rotation(M[i - 1, j], M[i, j])[:2], M[i - 1], M[i])
        M = M if mode == "complete" else M[:n]
        return M[:, :n] if mode == "r" else (M[:, n:].T, M[:, :n])""", "`break` ends", 0.5),
]
