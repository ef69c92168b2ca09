"""For each NAME=FILE of one straight cell, tells whether VTK's interpolation of its nodes is affine."""
import sys

import numpy as np
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOCGNSReader import vtkCGNSReader

for argument in sys.argv[1:]:
    name, path = argument.split("=")
    reader = vtkCGNSReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput().GetBlock(0).GetBlock(0)
    cell = grid.GetCell(0)
    n = cell.GetNumberOfPoints()
    if n == 0:  # VTK lacks the type.
        continue
    at = np.random.default_rng(1).uniform(0.05, 0.3, (8, 3))
    found = np.zeros((8, 3))
    for xi, x in zip(at, found):
        cell.EvaluateLocation(reference(0), xi, x, np.zeros(n))
    rows = np.c_[at, np.ones(8)]
    misfit = abs(rows @ np.linalg.lstsq(rows, found, rcond=None)[0] - found).max()
    print(name, cell.GetClassName(), "straight" if misfit < 1e-6 else "bent", flush=True)
