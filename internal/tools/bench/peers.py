"""The same work as dvb's kernels, in vectorised NumPy and SciPy."""
from typing import Any, Callable

import numpy as np
import scipy.sparse

Array = np.ndarray[Any, Any]
Form = Callable[[Array, Array], Array]


def unique_rows(rows: Array) -> tuple[Array, Array]:
    unique, inverse = np.unique(rows, axis=0, return_inverse=True)
    return unique, inverse


def unique_packed(rows: Array) -> tuple[Array, Array]:
    """Sorts each row as one 64-bit key, which holds three vertices of up to 21 bits."""
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        keys = keys << 21 | column
    keys, inverse = np.unique(keys, return_inverse=True)
    return np.stack([keys >> 21 * j & (1 << 21) - 1 for j in reversed(range(rows.shape[1]))], 1), inverse


def faces(cells: Array, unique: Callable[[Array], tuple[Array, Array]]) -> dict[int, tuple[Array, Array]]:
    """Returns the triangles and the edges, each with the face table of the level above."""
    rows, levels = np.sort(cells, axis=1), {}
    for k in (2, 1):
        omit = [[j for j in range(k + 2) if j != i] for i in range(k + 2)]
        rows, inverse = unique(rows[:, omit].reshape(-1, k + 1))
        levels[k] = rows, inverse.reshape(-1, k + 2)
    return levels


# The connection and the forms of fixtures/reference/so3.toml, applied to a vector v or a normal n.

def potential(p: Array, v: Array) -> Array:
    (x, y, z), (vx, vy, vz) = p, v
    a = np.zeros((len(x), 3, 3))
    a[:, 0, 1] = -z * vx + x * x * vy + y * vz
    a[:, 0, 2] = y * z * vx - np.cos(z) * vy + x * vz
    a[:, 1, 2] = -np.sin(y) * vx + x * z * vy + np.exp(x / 2) * vz
    difference: Array = a - a.transpose(0, 2, 1)
    return difference


def section(p: Array) -> Array:
    x, y, z = p
    return np.stack([np.sin(x + y), x * z, np.cos(z)], 1)


def alpha(p: Array, v: Array) -> Array:
    (x, y, z), (vx, vy, vz) = p, v
    return np.stack([y * z * vx + np.cos(x) * vy + x * vz,
                     np.sin(z) * vx + x * y * vy + np.exp(y) * vz,
                     vx + z * vy + x * z * vz], 1)


def beta(p: Array, n: Array) -> Array:
    (x, y, z), (nx, ny, nz) = p, n
    return np.stack([np.sin(y) * nx + x * x * ny + z * nz,
                     nx + z * ny + x * y * nz,
                     x * z * nx + y * ny + np.cos(x) * nz], 1)


def w(p: Array, v: Array) -> Array:
    (x, y, z), (vx, vy, vz) = p, v
    value: Array = (y + 1) * vx + z * x * vy + np.cos(x) * vz
    return value


GAUSS = [(0.5 - 0.15 ** 0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15 ** 0.5, 5 / 18)]


def magnus(origin: Array, ray: Array, start: float, end: float) -> Array:
    """One fourth-order Magnus step. Its exponential is Taylor's, to degree 5."""
    h, middle = end - start, (start + end) / 2
    a, b = (h * potential(origin + (middle + side * h / 12 ** 0.5) * ray, ray) for side in (-1, 1))
    omega = (a + b) / 2 + (a @ b - b @ a) / 48 ** 0.5
    result: Array = np.eye(3) + omega / 5
    for m in (4, 3, 2, 1):
        result = np.eye(3) + omega @ result / m
    return result


def sweep(origin: Array, ray: Array, form: Form, element: Array, power: int) -> tuple[Array, Array]:
    """Returns the integral of t^power P form along the rays, and P at the last node."""
    total, transport, previous = np.zeros((ray.shape[1], 3)), np.eye(3), 0.0
    for t, weight in GAUSS:
        transport, previous = transport @ magnus(origin, ray, previous, t), t
        total += weight * t ** power * np.einsum("nij,nj->ni", transport, form(origin + t * ray, element))
    return total, transport


def constructions(points: Array, edges: Array, triangles: Array) -> dict[str, Array]:
    """Fixed rules with no error estimate, the cheapest that reach 1e-9 on the ball, in cache-sized chunks."""
    parts: dict[str, list[Array]] = {"transport": [], "alpha": [], "w": [], "beta": []}
    for rows in np.array_split(edges, len(edges) // 4096 + 1):
        origin = points[rows[:, 0]].T.copy()
        ray = points[rows[:, 1]].T - origin
        integral, transport = sweep(origin, ray, alpha, ray, 0)
        parts["alpha"].append(integral)
        parts["transport"].append(transport @ magnus(origin, ray, GAUSS[-1][0], 1))
        parts["w"].append(np.sum([weight * w(origin + t * ray, ray) for t, weight in GAUSS], 0))
    for rows in np.array_split(triangles, len(triangles) // 4096 + 1):
        origin = points[rows[:, 0]].T.copy()
        a, b = points[rows[:, 1]].T - origin, points[rows[:, 2]].T - origin
        normal = np.cross(a, b, axis=0)
        rays = [weight * sweep(origin, (1 - u) * a + u * b, beta, normal, 1)[0] for u, weight in GAUSS]
        parts["beta"].append(np.sum(rays, 0))
    return {"s": section(points.T)} | {name: np.concatenate(arrays) for name, arrays in parts.items()}


def derivative(facets: Array, first_edge: Array, transport: Array, columns: int) -> Any:
    """Returns d on rank-3 cochains as a CSR matrix with no stored zeros."""
    n, width = facets.shape
    blocks = np.empty((n, width, 3, 3))
    blocks[:, 0] = transport[first_edge]
    for i in range(1, width):
        blocks[:, i] = (-1) ** i * np.eye(3)
    layout = blocks.reshape(-1, 3, 3), facets.ravel(), np.arange(n + 1) * width
    matrix = scipy.sparse.bsr_matrix(layout, shape=(3 * n, 3 * columns)).tocsr()
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix
