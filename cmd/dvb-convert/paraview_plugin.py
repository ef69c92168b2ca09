"""dvb for ParaView: a reader of the formats that ParaView lacks, and a filter of formulas.

Load this file under Tools > Manage Plugins. It runs the program that wrote it, or the one that
$DVB_CONVERT names.
"""
# mypy: allow-subclassing-any, allow-untyped-decorators

import json
import os
import shlex
import shutil
import subprocess
import tempfile
from typing import Any, List, Optional

import paraview
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty, smproxy
from vtkmodules.vtkCommonCore import vtkDataArraySelection, vtkVersion
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

PROGRAM = "dvb-convert"
EXTENSIONS = "frd"

MULTI_LINE = '<Widget type="multi_line"/>'


def run(arguments: List[str]) -> Optional[bytes]:
    """Return what the program prints, or None if it fails. Its notes and errors go to ParaView's log."""
    program = os.environ.get("DVB_CONVERT") or shutil.which(PROGRAM) or "dvb-convert"
    # ParaView's own libraries, libhdf5 among them, are not for other programs.
    environment = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    try:
        done = subprocess.run(
            [program, *arguments], stdin=subprocess.DEVNULL, capture_output=True, env=environment
        )
    except OSError as error:
        paraview.print_error(f"dvb: {error}; write the plugin again, or set DVB_CONVERT")
        return None
    for line in done.stderr.decode(errors="replace").splitlines():
        if line.startswith("note: "):
            paraview.print_warning("dvb " + line)
        else:
            paraview.print_error(line)
    return done.stdout if done.returncode == 0 else None


def convert(source: str, flags: List[str], output: Any) -> int:
    """Put the conversion of a file into output. It returns what VTK takes for success."""
    is_new = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 7)
    with tempfile.TemporaryDirectory(prefix="dvb-") as folder:
        path = os.path.join(folder, "out.vtu")
        if run([*flags, "--wedge-order=" + ("new" if is_new else "old"), "--", source, path]) is None:
            output.Initialize()
            return 0
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        reader.Update()
        output.ShallowCopy(reader.GetOutput())
    return 1


class Algorithm(VTKPythonAlgorithmBase):
    """What the reader and the filter share: properties that are flags."""

    def __init__(self, inputs: int) -> None:
        super().__init__(nInputPorts=inputs, inputType="vtkDataSet", outputType="vtkUnstructuredGrid")
        self.settings = {"case": "", "field": "", "connection": "", "result": "", "flags": ""}

    def set(self, name: str, text: Optional[str]) -> None:
        text = "" if text in (None, "None") else str(text)
        if self.settings[name] != text:
            self.settings[name] = text
            self.Modified()

    def flags(self) -> List[str]:
        """Each line of a property is one flag."""
        flags = shlex.split(self.settings["flags"])
        for name in ("case", "field", "connection", "result"):
            flags += [f"--{name}={line.strip()}" for line in self.settings[name].splitlines() if line.strip()]
        return flags


@smproxy.reader(name="DvbReader", label="dvb Reader", extensions=EXTENSIONS, file_description="dvb files")
@smhint.xml('<DefaultFileNameProperty name="FileName"/>')
class DvbReader(Algorithm):
    """Reads a mesh or a result, with its time steps. With no group ticked it shows the whole."""

    def __init__(self) -> None:
        super().__init__(inputs=0)
        self.path = ""
        self.times: List[float] = []
        self.groups = vtkDataArraySelection()
        self.groups.AddObserver("ModifiedEvent", lambda *_: self.Modified())

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    @smhint.filechooser(extensions=EXTENSIONS, file_description="dvb files")
    def SetFileName(self, path: Optional[str]) -> None:
        if not path or path in ("None", self.path):
            return
        self.path = path
        report = json.loads(run(["info", "--json", "--step=0", "--", path]) or "{}")
        self.times = report.get("times", [])
        # ParaView knows a step only by its time, and modes may share a frequency.
        if any(later <= time for time, later in zip(self.times, self.times[1:])):
            paraview.print_warning("dvb note: the times do not increase, so the steps go by their numbers")
            self.times = [float(step) for step in range(len(self.times))]
        self.groups.RemoveAllArrays()
        for name in [group["name"] for group in report.get("groups", [])] + ["boundary"]:
            self.groups.AddArray(name, False)
        self.Modified()

    @smproperty.doublevector(name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty")
    def GetTimestepValues(self) -> List[float]:
        return self.times

    @smproperty.dataarrayselection(name="Groups")
    def GetGroups(self) -> Any:
        return self.groups

    @smproperty.stringvector(name="CaseFile", default_values="")
    @smdomain.filelist()
    @smhint.filechooser(extensions="toml", file_description="dvb case files")
    def SetCaseFile(self, path: Optional[str]) -> None:
        self.set("case", path)

    @smproperty.stringvector(name="Flags", default_values="")
    def SetFlags(self, text: Optional[str]) -> None:
        self.set("flags", text)

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        information = outputs.GetInformationObject(0)
        information.Remove(Pipeline.TIME_STEPS())
        information.Remove(Pipeline.TIME_RANGE())
        for time in self.times:
            information.Append(Pipeline.TIME_STEPS(), time)
        for end in self.times[:1] + self.times[-1:]:
            information.Append(Pipeline.TIME_RANGE(), end)
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        information, output = outputs.GetInformationObject(0), vtkUnstructuredGrid.GetData(outputs)
        if information.Get(Pipeline.UPDATE_PIECE_NUMBER()):
            return 1  # On several processes, one has the whole.
        flags = self.flags()
        for i in range(self.groups.GetNumberOfArrays()):
            if self.groups.GetArraySetting(i):
                flags.append("--group=" + self.groups.GetArrayName(i))
        if not self.times or any(flag.startswith("--over-time") for flag in flags):
            return convert(self.path, flags, output)
        wanted = information.Get(Pipeline.UPDATE_TIME_STEP()) or 0
        step = max(sum(time <= wanted for time in self.times) - 1, 0)
        status = convert(self.path, [*flags, f"--step={step}"], output)
        output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), self.times[step])
        return status


@smproxy.filter(name="DvbFormulas", label="dvb Formulas")
@smproperty.input(name="Input")
@smdomain.datatype(dataTypes=["vtkDataSet"], composite_data_supported=False)
class DvbFormulas(Algorithm):
    """Adds derived fields, and the results of a connection. Write each on a line, as NAME=FORMULA."""

    def __init__(self) -> None:
        super().__init__(inputs=1)

    @smproperty.stringvector(name="Fields", default_values="")
    @smhint.xml(MULTI_LINE)
    def SetFields(self, text: Optional[str]) -> None:
        self.set("field", text)

    @smproperty.stringvector(name="Connection", default_values="")
    def SetConnection(self, text: Optional[str]) -> None:
        self.set("connection", text)

    @smproperty.stringvector(name="Results", default_values="")
    @smhint.xml(MULTI_LINE)
    def SetResults(self, text: Optional[str]) -> None:
        self.set("result", text)

    @smproperty.stringvector(name="CaseFile", default_values="")
    @smdomain.filelist()
    @smhint.filechooser(extensions="toml", file_description="dvb case files")
    def SetCaseFile(self, path: Optional[str]) -> None:
        self.set("case", path)

    @smproperty.stringvector(name="Flags", default_values="")
    def SetFlags(self, text: Optional[str]) -> None:
        self.set("flags", text)

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        data, as_grid = vtkDataSet.GetData(inputs[0]), vtkAppendFilter()
        if not data.GetNumberOfPoints():
            return 1
        as_grid.AddInputData(data)
        as_grid.Update()
        with tempfile.TemporaryDirectory(prefix="dvb-") as folder:
            writer, source = vtkXMLUnstructuredGridWriter(), os.path.join(folder, "input.vtu")
            writer.SetInputData(as_grid.GetOutput())
            writer.SetFileName(source)
            writer.SetCompressorTypeToNone()
            writer.EncodeAppendedDataOff()
            writer.Write()
            if data.GetInformation().Has(vtkDataObject.DATA_TIME_STEP()):
                source = with_time(source, data.GetInformation().Get(vtkDataObject.DATA_TIME_STEP()))
            return convert(source, self.flags(), vtkUnstructuredGrid.GetData(outputs))


def with_time(path: str, time: float) -> str:
    """Return a series of one step, through which formulas can read the time."""
    with open(path + ".pvd", "w") as series:
        step = f'<DataSet timestep="{time!r}" file="{os.path.basename(path)}"/>'
        series.write(f'<VTKFile type="Collection"><Collection>{step}</Collection></VTKFile>')
    return path + ".pvd"
