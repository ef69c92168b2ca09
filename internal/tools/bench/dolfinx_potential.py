"""DOLFINx solving −Δs = 6 with s = 0 on the boundary. Its start-up and the compiling of forms are not timed.

usage: dolfinx_potential.py IN.xdmf hypre|gamg
"""
import importlib
import json
import sys
import time
from typing import Any

import ufl
from mpi4py import MPI

# The type checker would hold plain imports to Debian's older DOLFINx.
fem, petsc, io, mesh = map(importlib.import_module, ["dolfinx.fem", "dolfinx.fem.petsc", "dolfinx.io",
                                                     "dolfinx.mesh"])
# These are hypre's advice for volumes. Its defaults are meant for the plane, and are far slower.
TUNING: dict[str, dict[str, Any]] = {
    "hypre": {"pc_hypre_boomeramg_strong_threshold": 0.5, "pc_hypre_boomeramg_coarsen_type": "HMIS",
              "pc_hypre_boomeramg_interp_type": "ext+i", "pc_hypre_boomeramg_P_max": 4,
              "pc_hypre_boomeramg_agg_nl": 1},
    "gamg": {},
}


def solve(domain: Any, method: str) -> dict[str, float]:
    domain.topology.create_connectivity(2, 3)
    space = fem.functionspace(domain, ("Lagrange", 1))
    rim = fem.locate_dofs_topological(space, 2, mesh.exterior_facet_indices(domain.topology))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    start = time.perf_counter()
    problem = petsc.LinearProblem(
        ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, 6 * v * ufl.dx, bcs=[fem.dirichletbc(0.0, rim, space)],
        petsc_options={"ksp_type": "cg", "ksp_rtol": 1e-10, "pc_type": method, **TUNING[method]},
        petsc_options_prefix="potential_")
    problem.solve()
    return {"energy": problem.b.dot(problem.x), "solution": time.perf_counter() - start}


if __name__ == "__main__":
    path, preconditioner = sys.argv[1:]
    began = time.perf_counter()
    with io.XDMFFile(MPI.COMM_SELF, path, "r") as f:
        ball = f.read_mesh(name="Grid")
    reading = time.perf_counter() - began
    solve(mesh.create_unit_cube(MPI.COMM_SELF, 3, 3, 3), preconditioner)
    began = time.perf_counter()
    answer = solve(ball, preconditioner)
    print(json.dumps({"seconds": reading + time.perf_counter() - began, "answer": answer}))
