"""Print random matrices with SciPy's exponential and logarithm, as JSON."""
import json

import numpy as np
from scipy.linalg import expm, logm


def parts(a):
    return np.ravel(a).astype(complex).view(float).tolist()


rng = np.random.default_rng(1)
cases = []
for order in range(1, 7):
    for size in (1e-3, 0.1, 0.5, 2, 6):
        for imaginary in (0, 1j) * 4:
            x, y = rng.standard_normal((2, order, order))
            a = x + imaginary * y
            a *= size / np.linalg.norm(a)
            cases.append({"order": order, "real": imaginary == 0, "a": parts(a),
                          "exp": parts(expm(a)), "log": parts(logm(expm(a)))})
print(json.dumps(cases))
