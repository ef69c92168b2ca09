"""Print, as JSON, what SciPy finds in the matrices of each folder."""
import json
import sys

import numpy as np
from scipy.io import mmread
from scipy.sparse.linalg import eigsh


def check(folder):
    d0, d1, stiffness, mass, star0 = (
        mmread(f"{folder}/{name}.mtx").tocsc()
        for name in ("d0", "d1", "laplacian", "mass", "star0"))
    assert (stiffness != stiffness.conj().T).nnz == 0
    assert (mass != star0).nnz == 0
    assert mass.dtype == float and d0.dtype == stiffness.dtype
    for name, d in (("d0", d0), ("d1", d1)):
        for axis, size in zip(("rows", "columns"), d.shape):
            table = np.genfromtxt(
                f"{folder}/{name}.{axis}.csv", delimiter=",", names=True)
            rank = table["component"].max() + 1
            index = rank * table["simplex"] + table["component"]
            assert np.array_equal(index, np.arange(size))
    dd = d1 @ (d0 @ np.sin(np.arange(d0.shape[1])))
    values, _ = eigsh(stiffness, 30, mass.astype(d0.dtype), sigma=-0.1)
    return {
        "dd": np.ascontiguousarray(dd).view(float).tolist(),
        "eigenvalues": sorted(values.tolist())[:10],
    }


print(json.dumps([check(folder) for folder in sys.argv[1:]]))
