"""Prints what ParaView's Integrate Variables gives for a cell array of a file."""
import sys

from paraview import servermanager, simple

totals = servermanager.Fetch(simple.IntegrateVariables(Input=simple.OpenDataFile(sys.argv[1])))
print(repr(totals.GetCellData().GetArray(sys.argv[2]).GetValue(0)))
