"""Reading a million cells of OpenFOAM, EnSight and CGNS, beside the current VTK."""
import json
import shutil
from pathlib import Path

from harness import DVB, PEERS, ROOT, SMALL, Cost, require, row, run

SIDE = 46 if SMALL else 100

# VTK's time is that of its reader alone, at its best of three, with no time for Python to start.
READ = """
import sys, time
from vtkmodules.vtkIOCGNSReader import vtkCGNSReader
from vtkmodules.vtkIOEnSight import vtkEnSightGoldCombinedReader, vtkGenericEnSightReader
from vtkmodules.vtkIOGeometry import vtkOpenFOAMReader
path, times = sys.argv[1], []
kinds = {"foam": [vtkOpenFOAMReader], "cgns": [vtkCGNSReader],
         "case": [vtkEnSightGoldCombinedReader, vtkGenericEnSightReader]}[path[-4:]]
for kind in kinds * 3:
    start, reader = time.perf_counter(), kind()
    (reader.SetCaseFileName if path.endswith("case") else reader.SetFileName)(path)
    if kind is vtkOpenFOAMReader:
        reader.CreateCellToPointOff()
        reader.SkipZeroTimeOff()
    reader.UpdateInformation()
    if kind is vtkOpenFOAMReader:
        reader.EnableAllPatchArrays()
    if kind is vtkCGNSReader:
        reader.EnableAllCellArrays()
    reader.Update()
    times.append(time.perf_counter() - start)
    blocks = reader.GetOutputDataObject(0).NewIterator()
    blocks.InitTraversal()
    volume = blocks.GetCurrentDataObject()
    answer = [volume.GetNumberOfCells(), volume.GetCellData().GetArray("p").GetRange()[1]]
    del reader, blocks, volume
print(min(times), *answer)
"""


def openfoam(case: str, *command: str) -> None:
    run("env", "WM_PROJECT_DIR=/usr/share/openfoam", *command, "-case", case)


def write_dictionary(path: Path, kind: str, body: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n{body}\n")


def box(encoding: str) -> str:
    """Has OpenFOAM write a graded box with a pressure and a velocity, unless an earlier run left it."""
    case = Path(f"box{SIDE}-{encoding}")
    if not (case / "a.foam").exists():
        shutil.rmtree(case, ignore_errors=True)
        shutil.copytree(ROOT / "fixtures/solvers/duct/system", case / "system")
        write_dictionary(case / "system/controlDict", "dictionary",
                         "deltaT 1; writeInterval 1; startFrom startTime; startTime 0; "
                         f"writeFormat {encoding};")
        write_dictionary(case / "system/blockMeshDict", "dictionary", f"""
            vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
            blocks (hex (0 1 2 3 4 5 6 7) ({SIDE} {SIDE} {SIDE}) simpleGrading (2 3 4));
            boundary (); defaultPatch {{ name walls; type wall; }}""")
        openfoam(str(case), "blockMesh")
        openfoam(str(case), "postProcess", "-func", "writeCellCentres", "-constant")
        (case / "0").mkdir()
        for made, name in ("C", "U"), ("Cx", "p"):
            content = (case / "constant" / made).read_bytes()
            (case / "0" / name).write_bytes(content.replace(f" {made};".encode(), f" {name};".encode(), 1))
        openfoam(str(case), "foamToEnsight", "-name", "ensight", *(["-ascii"] if encoding == "ascii" else []))
        (case / "a.foam").touch()
    return str(case)


def reading(name: str, path: str) -> None:
    ours = run(DVB, "info", "--json", path, runs=7)
    theirs = run(str(PEERS / "vtk/bin/python"), "-c", READ, path)
    seconds, cells, greatest = map(float, theirs.output.split()[-3:])
    require(json.loads(ours.output)["cells"]["hexahedron"] == cells == SIDE ** 3 and 0.9 < greatest < 1, name)
    row(f"1M hexahedra with p and U, reading {name}", ours, "VTK 9.7", Cost(seconds, theirs.mebibytes))


def result_files() -> None:
    for encoding in "ascii", "binary":
        case = box(encoding)
        reading(f"OpenFOAM, {encoding}", f"{case}/a.foam")
        reading(f"EnSight, {encoding}", str(next(Path(case).glob("ensight/*.case"))))
    run(DVB, box("binary"), "box.cgns", writes="box.cgns")
    reading("CGNS", "box.cgns")


GROUPS = [result_files]
