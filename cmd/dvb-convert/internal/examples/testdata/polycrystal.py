"""Writes the mesh of the example polycrystal to the path given: a bent strip with oriented cells.

The strip is an arc of one radian between the radii 4 and 5. Its grains are the Voronoi cells of seeds.
Each lattice turns about z by its share of the polar angle, so that Nye's tensor has the norm share/r.
"""
import sys

import numpy as np
from scipy.spatial.transform import Rotation

ALONG, ACROSS = 72, 16
# Each seed has its polar angle and radius, its grain's share of the bend, and Bunge's angles in degrees.
GRAINS = np.array([
    [-0.44, 4.30, 1.0, 10, 5, 20], [-0.37, 4.85, 0.4, 70, 40, 10], [-0.25, 4.20, 1.5, 140, 75, 50],
    [-0.14, 4.80, 0.9, 200, 25, 75], [-0.03, 4.25, 0.3, 300, 50, 35], [0.07, 4.75, 1.7, 20, 85, 60],
    [0.19, 4.20, 1.1, 100, 15, 5], [0.30, 4.80, 0.6, 230, 60, 80], [0.42, 4.35, 1.4, 330, 35, 15],
])


def place(angle, radius):
    return np.stack([-radius * np.sin(angle), radius * np.cos(angle), 0 * angle], axis=-1)


angle, radius = np.meshgrid(np.linspace(-0.5, 0.5, ALONG + 1), np.linspace(4, 5, ACROSS + 1), indexing="ij")
points = place(angle, radius).reshape(-1, 3)
number = np.arange(len(points)).reshape(angle.shape)
cells = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], axis=-1).reshape(-1, 4)
centers = points[cells].mean(axis=1)
grains = GRAINS[np.linalg.norm(centers[:, None] - place(GRAINS[:, 0], GRAINS[:, 1]), axis=2).argmin(axis=1)]
bend = Rotation.from_rotvec(np.outer(grains[:, 2] * np.arctan2(-centers[:, 0], centers[:, 1]), [0, 0, 1]))
euler = (bend * Rotation.from_euler("ZXZ", grains[:, 3:], degrees=True)).as_euler("ZXZ", degrees=True)

with open(sys.argv[1], "w") as out:
    def section(name, head, rows, style):
        print(f"${name}\n{head}", file=out)
        np.savetxt(out, np.column_stack([np.arange(1, len(rows) + 1), rows]), fmt="%d " + style)
        print(f"$End{name}", file=out)

    print("$MeshFormat\n2.2 0 8\n$EndMeshFormat", file=out)
    section("Nodes", len(points), points, "%.5f %.5f %d")
    section("Elements", len(cells), cells + 1, "3 0 %d %d %d %d")
    section("ElementData", f'1\n"euler"\n1\n0\n3\n0\n3\n{len(cells)}', euler, "%.4f %.4f %.4f")
    section("ElementData", f'1\n"share"\n1\n0\n3\n0\n1\n{len(cells)}', grains[:, 2], "%g")
