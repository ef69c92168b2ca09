"""Print, as JSON, SciPy's lowest eigenvalues of K x = λ M x and the time they took.

usage: eigsh.py LAPLACIAN.mtx MASS.mtx COUNT [SHIFT]

SHIFT must lie below the spectrum; it is -0.1 unless given. Reading is not timed.
"""
import json
import sys
import time

from scipy.io import mmread
from scipy.sparse.linalg import eigsh

stiffness = mmread(sys.argv[1]).tocsc()
mass = mmread(sys.argv[2]).tocsc().astype(stiffness.dtype)
shift = float(sys.argv[4]) if len(sys.argv) > 4 else -0.1

wall, cpu = time.perf_counter(), time.process_time()
values, _ = eigsh(stiffness, int(sys.argv[3]), mass, sigma=shift)
print(json.dumps({
    "seconds": time.perf_counter() - wall,
    "cpu_seconds": time.process_time() - cpu,
    "eigenvalues": sorted(values.tolist()),
}))
