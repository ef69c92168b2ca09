"""Print, as JSON, SciPy's modes of a cavity with conducting walls, and what they cost.

usage: cavity.py FOLDER COUNT SHIFT

FOLDER holds stiffness1.mtx, whitney1.mtx, d1.mtx and d2.mtx. The COUNT eigenvalues are the lowest
of the COUNT + 1 that are nearest to SHIFT, which must keep them clear of the zeros of the gradients.
Reading is not timed.
"""
import json
import resource
import sys
import time

import numpy as np
from scipy.io import mmread
from scipy.sparse.linalg import LinearOperator, eigsh, splu

folder, count, shift = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
stiffness, mass, d1, d2 = (mmread(f"{folder}/{name}.mtx").tocsr()
                           for name in ("stiffness1", "whitney1", "d1", "d2"))
walls = np.asarray(abs(d2).sum(axis=0)).ravel() == 1
free = np.asarray(abs(d1[walls]).sum(axis=0)).ravel() == 0
stiffness, mass = stiffness[free][:, free], mass[free][:, free]

start = time.perf_counter()
# SuperLU is several times as fast on a symmetric matrix with these options as with eigsh's own.
factor = splu((stiffness - shift * mass).tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
inverse = LinearOperator(mass.shape, factor.solve, dtype=float)
values, _ = eigsh(stiffness, count + 1, mass, sigma=shift, OPinv=inverse, tol=1e-9)
print(json.dumps({
    "seconds": time.perf_counter() - start,
    "mebibytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    "eigenvalues": sorted(values.tolist())[:count],
}))
