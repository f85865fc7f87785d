from tests.labs.answers import Wrong, hard_coded, library

# fmt: off
ANSWERS = [
    Wrong("as_columns", "reshape alone", "reshape(len(images), -1).T", "reshape(-1, len(images))",
          "mixes the images"),
    Wrong("as_columns", "rows", ".T / 255", " / 255", "becomes a column"),
    Wrong("as_columns", "not scaled", ".T / 255", ".T", "not divided by 255"),
    Wrong("train", "centred", "svd(group,", "svd(group - group.mean(1, keepdims=True),",
          "mean is subtracted"),
    Wrong("train", "takes the classes for sorted", "[X[:, labels == c] for c in "
          "range(labels.max() + 1)]", "np.array_split(X, labels.max() + 1, axis=1)", "labels == c"),
    Wrong("train", "the last vectors", "U[:, :k]", "U[:, -k:]", "first k columns"),
    Wrong("train", "right singular vectors", "U[:, :k]", "Vh[:k].T", "taken from U"),
    Wrong("train", "always ten classes", "labels.max() + 1", "10", "from the arguments"),
    Wrong("train", "room for real digits", None, """
          bases = np.zeros((10, 784, k))
          for c in set(labels):
              bases[c] = np.linalg.svd(X[:, labels == c], full_matrices=False).U[:, :k]
          return bases""", "from the arguments"),
    Wrong("train", "full SVD", ", full_matrices=False", "", "full_matrices=False", 0.5),
    Wrong("residuals", "UᵀU for UUᵀ", "D - U @ (U.T @ D)", "(np.eye(len(U)) - U.T @ U) @ D",
          "wrong order"),
    Wrong("residuals", "the projection", "D - U @ (U.T @ D)", "U.T @ D",
          "length of the projection"),
    Wrong("residuals", "one norm for all", ", axis=0", "", "axis=0"),
    Wrong("residuals", "squares", "axis=0)", "axis=0) ** 2", "squares of the distances"),
    Wrong("residuals", "one image at a time", "np.linalg.norm(D - U @ (U.T @ D), axis=0)",
          "[np.linalg.norm(d - U @ (U.T @ d)) for d in D.T]", "loops over the images"),
    Wrong("residuals", "difference of squares", "np.linalg.norm(D - U @ (U.T @ D), axis=0)",
          "np.sqrt((D**2).sum(0) - ((U.T @ D) ** 2).sum(0))", "cancels", 0.5),
    Wrong("classify", "farthest", "argmin", "argmax", "farthest"),
    Wrong("classify", "over the images", "axis=0", "axis=1", "over the classes"),
    Wrong("confusion", "fancy indexing", "np.add.at(C, (true, predicted), 1)",
          "C[true, predicted] += 1", "counted once"),
    Wrong("confusion", "transposed", "(true, predicted), 1", "(predicted, true), 1", "transposed"),
    Wrong("confusion", "8-bit counts", "dtype=int", "dtype=true.dtype", "wrap around", 0.5),
    Wrong("success_by_k", "percent", "return np.mean", "return 100 * np.mean", "percentages"),
    Wrong("success_by_k", "k from 0", None, """
          ks = range(bases.shape[2])
          return [np.mean(classify(bases[:, :, :k], D) == labels) for k in ks]""",
          "first k columns"),
    Wrong("as_columns", "784 pixels", "len(images), -1", "-1, 784", "784 is hard-coded"),
    Wrong("as_columns", "column by column", "-1).T", "-1, order='F').T", "column by column"),
    Wrong("as_columns", "in place", None, """
          X = images.reshape(len(images), -1).T.copy()
          X /= 255
          return X""", "array of integers"),
    Wrong("train", "rows selected", "X[:, labels == c]", "X[labels == c]", "Rows and columns"),
    Wrong("train", "a class short", "labels.max() + 1", "labels.max()", "last class"),
    Wrong("train", "rows of U", "U[:, :k]", "U[:k]", "rows of U"),
    Wrong("residuals", "no Uᵀ", "U @ (U.T @ D)", "U @ (U @ D)", "transpose"),
    Wrong("residuals", "along the rows", "axis=0", "axis=1", "axis=0"),
    Wrong("classify", "distances", "argmin", "min", "not their classes"),
    Wrong("classify", "no axis", "axis=0", "", "axis"),
    Wrong("classify", "floats", "axis=0)", "axis=0) * 1.0", "float", 0.5),
    Wrong("confusion", "size from the labels", "(classes, classes)", "[len(set(true))] * 2",
          "from `classes`", 0.5),
    Wrong("confusion", "ten classes", "(classes, classes)", "(10, 10)", "10 is hard-coded"),
    Wrong("success_by_k", "farthest", "argmax", "argmin", "farthest"),
    Wrong("success_by_k", "no squares", " ** 2", "", "without being squared"),
    Wrong("success_by_k", "cuts the pixels", None, """
          ks = range(1, bases.shape[2] + 1)
          return [np.mean(classify(bases[:, :k], D) == labels) for k in ks]""", "Rows and columns"),
    Wrong("success_by_k", "K from the wrong axis", None, """
          ks = range(1, bases.shape[1] + 1)
          return [np.mean(classify(bases[:, :, :k], D) == labels) for k in ks]""", "wrong axis"),
    hard_coded("success_by_k", "np.array([0.783, 0.853, 0.894])"),
    library("train", "[nla.low_rank(X[:, labels == c], k).U for c in set(labels)]", "low_rank"),
    library("residuals", "[np.linalg.lstsq(U, D)[1] ** 0.5 for U in bases]", "lstsq"),
    Wrong("classify", "compares with the class before", None, """
        best, who = np.inf, np.zeros(D.shape[1], dtype=int)
        for c, row in enumerate(residuals(bases, D)):
            who[row < best] = c
            best = row
        return who""", "best so far"),
    Wrong("confusion", "no minlength", None,
          "return np.bincount(true.astype(int) * classes + predicted).reshape(classes, classes)",
          "`minlength`", 0.5),
    Wrong("as_columns", "stored as bytes", None, """
        X = np.zeros((images[0].size, len(images)), dtype=images.dtype)
        X[:] = images.reshape(len(images), -1).T / 255
        return X""", "fractions are cut off"),
    Wrong("confusion", "counts from 1", None, """
        C = np.zeros((classes, classes), dtype=int)
        for i, j in zip(true, predicted):
            C[i - 1, j - 1] += 1
        return C""", "start at 0"),
]
