"""Checks the integral of a fixture with MEDCoupling, and writes x + y at the Gauss points of a trapezoid."""
import sys

import medcoupling as mc

given = mc.ReadFieldGauss(sys.argv[1] + "/gauss.med", "m", 0, "g", -1, -1)
assert abs(given.integral(0, True) - 2 / 3) < 1e-13, given.integral(0, True)

m = mc.MEDCouplingUMesh("m", 2)
m.setCoords(mc.DataArrayDouble([0, 0, 4, 0, 1, 1, 0, 1], 4, 2))
m.allocateCells()
m.insertNextCell(mc.NORM_QUAD4, [0, 1, 2, 3])
g = mc.MEDCouplingFieldDouble(mc.ON_GAUSS_PT)
g.setName("g")
g.setMesh(m)
a = 3**-0.5
g.setGaussLocalizationOnType(
    mc.NORM_QUAD4, [-1, 1, -1, -1, 1, -1, 1, 1], [-a, -a, a, -a, a, a, -a, a], [1, 1, 1, 1])
g.setArray(g.getLocalizationOfDiscr().sumPerTuple())
mc.WriteField("trapezoid.med", g, True)
