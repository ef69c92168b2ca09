"""Opens files in ParaView through the plugin dvb.py, and compares Integrate Variables with `integrate`."""

import inspect
import json
import logging
import os
import subprocess
import sys

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

inspect.getargspec = inspect.getfullargspec  # ParaView 5.11 is older than its Python.
faults, archives = sys.argv[1:]
simple.LoadPlugin(os.path.abspath("dvb.py"), ns=globals())
logged = []
handler = logging.Handler()
handler.emit = lambda record: logged.append(record.getMessage())
logging.getLogger("paraview").addHandler(handler)


def dvb(*arguments):
    return json.loads(subprocess.check_output(["dvb-convert", *arguments, "--json"]))


def integral(source, name, time=0):
    totals = simple.IntegrateVariables(Input=source)
    totals.UpdatePipeline(time)
    data = totals.GetClientSideObject().GetOutputDataObject(0)
    return vtk_to_numpy(data.GetPointData().GetArray(name) or data.GetCellData().GetArray(name))[0]


def agree(what, got, want):
    assert np.allclose(got, want, rtol=0, atol=1e-6 * np.max(np.abs(want))), (what, got, want)


# A result, at each of its steps. VTK cuts a hexahedron into tetrahedra, so dvb is asked for their total.
result = os.path.join(faults, "response.frd")
with open("linear.toml", "w") as case:
    case.write('order = 1\nsimplices = true\n[fields]\nswing = "norm(DISP)^2"\n')
reader = simple.OpenDataFile(result)
assert reader.GetXMLName() == "DvbReader"
reader.CaseFile = "linear.toml"
reader.UpdatePipelineInformation()
times = list(reader.TimestepValues)
assert len(times) == len(dvb("info", result)["times"]), times
for step in (0, 1, 5):
    subprocess.check_call(["dvb-convert", result, "step.vtu", "--case=linear.toml", f"--step={step}"])
    total = dvb("integrate", "step.vtu", "swing")["rows"][0]["value"]
    agree("a step", integral(reader, "swing", times[step]), total)

# A deck, whole and by a group.
deck = os.path.join(faults, "hex-under-two-wedges.inp")
reader = servermanager.sources.dvbReader(FileName=deck)
agree("the volume", integral(reader, "Volume"), dvb("integrate", deck, "1")["rows"][0]["value"])
assert "boundary" in reader.Groups.Available
reader.Groups = ["boundary"]
agree("the boundary", integral(reader, "Area"), 10)

# An archive, with its cochains.
archive = os.path.join(archives, "format1-solver.h5")
reader = servermanager.sources.dvbReader(FileName=archive)
agree("T", integral(reader, "T"), dvb("integrate", archive, "T")["rows"][0]["value"])
assert "dT_re" in reader.CellData.keys()

# The filter, on ParaView's own data.
sphere = simple.Sphere(ThetaResolution=24, PhiResolution=24)
formulas = servermanager.filters.dvbFormulas(Input=sphere, Connection="levi-civita")
agree("the total curvature", integral(formulas, "gauss_curvature"), 4 * np.pi)
formulas = servermanager.filters.dvbFormulas(Input=simple.Wavelet(), Fields="a=x + 11\nb=1/(a - 1)")
agree("a formula", integral(formulas, "a"), 11 * 20**3)
assert any("note: b has no finite value" in line for line in logged), logged
formulas.Fields = "a=RTDatta"
formulas.UpdatePipeline()
assert any('did you mean "RTData"' in line for line in logged), logged
