from tests.labs.answers import Wrong, hard_coded, library

# fmt: off
ANSWERS = [
    Wrong("back_substitute", "top row first", "reversed(range(len(b)))", "range(len(b))",
          "start at the last row"),
    Wrong("back_substitute", "skips row 0", "reversed(range(len(b)))", "range(len(b) - 1, 0, -1)",
          "reach row 0"),
    Wrong("back_substitute", "adds the known terms", "b[i] - R", "b[i] + R", "subtracted"),
    Wrong("back_substitute", "integer x", "np.zeros(len(b))", "np.zeros_like(b)",
          "must hold floats", 0.5),
    Wrong("back_substitute", "overwrites b", "np.zeros(len(b))", "np.asarray(b, dtype=float)",
          "changed its argument", 0.5),
    Wrong("back_substitute", "absolute test for zero", "R[i, i] == 0", "abs(R[i, i]) < 1e-14",
          "tolerance is absolute", 0.5),
    Wrong("back_substitute", "never raises", "R[i, i] == 0", "False",
          "test every diagonal entry", 0.5),
    Wrong("reflector", "sign of the second entry", "norm(u), u[0])", "norm(u), u[:2][-1])",
          "sign of the first entry"),
    Wrong("reflector", "reads the second entry", "    u = x / scale\n",
          "    u = x / scale\n    u[1] *= 1\n", "no second entry", 0.5),
    Wrong("reflector", "the sign that cancels", "u[0] +=", "u[0] -=", "cancels"),
    Wrong("reflector", "sign of zero", "np.copysign(np.linalg.norm(u), u[0])",
          "np.sign(u[0]) * np.linalg.norm(u)", "is given a zero", 0.5),
    Wrong("reflector", "zero vector", "scale == 0", "False", "0/0", 0.5),
    Wrong("reflector", "no scaling", "x / scale", "x / 1", "overflows", 0.5),
    Wrong("reflector", "adds to every entry", "u[0] +=", "u +=", "first entry only"),
    Wrong("triangularize", "forms H", "np.outer(u, 2 / (u @ u) * (u @ W[k:, k:]))",
          "2 / (u @ u) * np.outer(u, u) @ W[k:, k:]", "m × m matrix", 0.5),
    Wrong("triangularize", "integer work array", ".astype(float)", "", "array of integers", 0.5),
    Wrong("triangularize", "b is not reflected", "W[:, n]", "b", "every reflection"),
    Wrong("triangularize", "reflectors from A", "reflector(W[k:, k])", "reflector(A[k:, k])",
          "matrix as it is now"),
    Wrong("triangularize", "stops at a zero column", "if u.any():",
          "if not u.any():\n            break\n        else:", "`break` ends a loop", 0.5),
    Wrong("reflector", "largest entry", "np.abs(x).max()", "x.max()", "largest magnitude", 0.5),
    Wrong("triangularize", "zero column", "if u.any()", "if True", "zero already", 0.5),
    Wrong("least_squares", "normal equations", None, """
          R, c = triangularize(A.T @ A, A.T @ b)
          x = back_substitute(R, c)
          return x, np.linalg.norm(b - A @ x)""", "squares the condition number"),
    Wrong("least_squares", "squared residual", "np.linalg.norm(c[n:])", "c[n:] @ c[n:]",
          "square of the norm"),
    Wrong("seasonal_matrix", "no 2π", "2 * np.pi * k", "k", "2πkt"),
    Wrong("seasonal_matrix", "one power short", "range(degree + 1)", "range(degree)", "degree + 1"),
    Wrong("seasonal_matrix", "integer powers", "t, dtype=float", "t", "overflow", 0.5),
    Wrong("forecast", "two different shifts", "t_new - middle", "t_new - t_new.mean()",
          "same shift"),
    Wrong("forecast", "a fixed middle", "np.mean(t)", "1974", "not a fixed year", 0.5),
    Wrong("forecast", "no shift", "np.mean(t)", "0", "record's middle"),
    Wrong("back_substitute", "column for row", "R[i, i + 1 :]", "R[i + 1 :, i]", "have no effect"),
    Wrong("back_substitute", "sum not reset", None, """
          if np.any(np.diag(R) == 0):
              raise np.linalg.LinAlgError
          x = np.zeros(len(b))
          total = 0.0
          for i in range(len(b) - 1, -1, -1):
              for j in range(i + 1, len(b)):
                  total += R[i, j] * x[j]
              x[i] = (b[i] - total) / R[i, i]
          return x""", "not reset"),
    Wrong("back_substitute", "return in the loop", "\n    return x", "\n        return x",
          "indented wrongly"),
    Wrong("back_substitute", "starts at n", "reversed(range(len(b)))", "range(len(b), -1, -1)",
          "off by one"),
    Wrong("back_substitute", "ValueError", "np.linalg.LinAlgError(f", "ValueError(f",
          "no other error", 0.5),
    Wrong("back_substitute", "determinant", "R[i, i] == 0", "np.prod(np.diag(R)) == 0",
          "underflows", 0.5),
    Wrong("back_substitute", "a column", "return x", "return x[:, None]", "axis too many"),
    Wrong("reflector", "norm of the unscaled x", "norm(u), u", "norm(x), u", "unscaled x"),
    Wrong("reflector", "always plus", "np.copysign(np.linalg.norm(u), u[0])", "np.linalg.norm(u)",
          "cancels"),
    Wrong("reflector", "norm as the test for zero", "scale == 0", "np.linalg.norm(x) == 0",
          "underflows", 0.5),
    Wrong("reflector", "e1 for the zero vector", "np.zeros(len(x))", "np.eye(len(x))[0]",
          "return zeros", 0.5),
    Wrong("triangularize", "u @ u.T", "-= np.outer(u, 2 / (u @ u) * (u @ W[k:, k:]))",
          "= (np.eye(len(u)) - 2 * (u @ u.T) / (u.T @ u)) @ W[k:, k:]", "outer product"),
    Wrong("triangularize", "no outer product", "np.outer(u, 2 / (u @ u) * (u @ W[k:, k:]))",
          "2 / (u @ u) * u * (u @ W[k:, k:])", "outer product"),
    Wrong("triangularize", "takes u for a unit vector", "2 / (u @ u)", "2", "2/(uᵀu)"),
    Wrong("triangularize", "divides by the norm", "(u @ u)", "np.linalg.norm(u)", "2/(uᵀu)"),
    Wrong("triangularize", "no factor 2", "2 / (u @ u)", "1 / (u @ u)", "factor 2"),
    Wrong("triangularize", "n - 1 columns", "range(n)", "range(n - 1)", "one column early"),
    Wrong("triangularize", "all rows", "W[:n, :n]", "W[:, :n]", "first n"),
    Wrong("triangularize", "short c", "W[:, n]", "W[:n, n]", "all its m entries"),
    Wrong("least_squares", "residual by subtraction", "np.linalg.norm(c[n:])",
          "np.sqrt(c @ c - c[:n] @ c[:n])", "residual is tiny", 0.5),
    Wrong("least_squares", "b for c", "R, c[:n]", "R, b[:n]", "Qᵀb"),
    Wrong("least_squares", "all of c to the solver", "R, c[:n]", "R, c", "slice is missing"),
    Wrong("least_squares", "norm of all c", "c[n:]", "c", "all of c"),
    Wrong("least_squares", "difference of squares", "np.linalg.norm(c[n:])",
          "np.sqrt(b @ b - c[:n] @ c[:n])", "cancels"),
    Wrong("seasonal_matrix", "np.vander", "[t**j for j in range(degree + 1)]",
          "list(np.vander(t, degree + 1).T)", "falling order"),
    Wrong("seasonal_matrix", "caret", "t**j", "t ^ j", "not a power"),
    Wrong("seasonal_matrix", "rows", "np.column_stack", "np.array", "transpose"),
    Wrong("forecast", "t_new not shifted", "t_new - middle", "t_new", "t_new is not"),
    Wrong("forecast", "scaled", "    middle =", "    t, t_new = t / t.std(), t_new / t.std()\n"
          "    middle =", "period"),
    Wrong("forecast", "tuple not unpacked", "x, _ =", "x =", "tuple"),
    hard_coded("least_squares", "np.array([0.5, 0.5]), 1.224744871391589"),
    library("back_substitute", "np.linalg.inv(R) @ b", "numpy.linalg.inv"),
    library("back_substitute", "scipy.linalg.solve_triangular(R, b)", "solve_triangular"),
    library("reflector", "nla.householder_vector(x)", "householder_vector"),
    library("least_squares", "np.linalg.lstsq(A, b)[:2]", "numpy.linalg.lstsq"),
    Wrong("forecast", "half the span", None, """
        mid = (t.max() - t.min()) / 2
        p, _ = least_squares(seasonal_matrix(t - mid, degree, harmonics), y)
        return seasonal_matrix(t_new - mid, degree, harmonics) @ p""",
          "/ 2` mends it. A sign is wrong."),
    Wrong("least_squares", "reflects the normal equations", None, """
        x = back_substitute(*triangularize(A.T @ A, A.T @ b))
        return x, np.linalg.norm(b - A @ x)""", "normal equations"),
]
