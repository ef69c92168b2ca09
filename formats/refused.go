package formats

import (
	"bytes"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// A Refusal is a known format that is not read.
type Refusal struct {
	Format
	// Advice tells how to come by a file that is read.
	Advice string
}

// Refusals returns the formats that are refused by name.
func Refusals() []Refusal {
	list := make([]Refusal, len(refused))
	for i, r := range refused {
		list[i] = Refusal{Format{r.name, strings.Fields(r.extensions)}, r.advice}
	}
	return list
}

// A foreign is a format that is refused. Its sign in the content decides, if it has one. The
// extensions are consulted only for a file that no reader knows, and not those that a reader has too.
type foreign struct {
	name, extensions string
	sign             func(*source.File) bool
	advice           string
}

const (
	viaParaView = "open it in ParaView, and use Save Data to write .vtu or .vtm"
	viaGmsh     = "mesh it with a program such as Gmsh: gmsh -3 FILE -o mesh.msh"
	viaPyAnsys  = "save it as .vtu with the Python package ansys-mapdl-reader"
)

// refused is the table of the formats that are not read, by name.
var refused = []foreign{
	{"Abaqus output database", ".odb", nil,
		"the mesh is in the job's .inp; export results with a script for abaqus python, such as odb2vtk"},
	{"Ansys archive", ".cdb", opensWith("/COM,ANSYS RELEASE"), viaPyAnsys},
	{"Ansys results", ".rst .rth", nil, viaPyAnsys},
	{"BREP or IGES model", ".brep .igs .iges", opensWith("DBRep_DrawableShape", "CASCADE Topology"), viaGmsh},
	{"COMSOL", ".mph .mphtxt .mphbin", opensWith("# Created by COMSOL"),
		"in COMSOL export the mesh as Nastran, or the data as .vtu"},
	{"Fluent in HDF5", ".cas.h5 .msh.h5", isFluentHDF5,
		"in Fluent give /file/cff-files no and write a .cas, or export the results as EnSight Gold or CGNS"},
	{"FreeFEM mesh", ".msh", isFreeFEM, `in FreeFEM write it in Medit's format: savemesh(Th, "NAME.mesh")`},
	{"Gambit neutral file", ".neu", opensWith("CONTROL INFO"), viaParaView},
	{"glTF", ".gltf .glb", opensWith("glTF\x02\x00"), "export it as OBJ or PLY, from Blender or MeshLab"},
	{"Gmsh geometry script", ".geo", nil, "mesh it: gmsh -3 FILE -o mesh.msh"},
	{"LS-DYNA", ".k .key .dyn", hasLine("*KEYWORD"), "in LS-PrePost save the deck as Nastran"},
	{"LS-DYNA results", ".d3plot", nil, viaParaView},
	{"MFEM mesh", ".mesh", opensWith("MFEM mesh", "MFEM NC mesh", "MFEM NURBS", "MFEM INLINE"),
		"in MFEM write it with Mesh::PrintVTU, or with its results through a ParaViewDataCollection"},
	{"Nastran results", ".op2 .xdb .f06", nil, "the mesh is in the job's .bdf; pyNastran exports results as .vtu"},
	{"Netgen", ".vol", hasLine("mesh3d"), "in Netgen export it as Gmsh2 Format"},
	{"STEP model", ".step .stp", opensWith("ISO-10303-21"), viaGmsh},
	{"Tecplot", ".plt .szplt .tec", isTecplot, viaParaView},
	{"TetGen or Triangle", ".node .ele", nil, "run tetgen with -k for a .vtk file, or convert it with meshio"},
	{"3MF", ".3mf", nil, "export it as STL or OBJ"},
}

// wrappings are the signs of files that hold no format of their own.
var wrappings = [][2]string{
	{"version https://git-lfs", "the file is a Git LFS pointer; fetch its content with git lfs pull"},
	{"PK\x03\x04", "the file is a zip archive; unpack it"},
	{"\xfd7zXZ", "the file is compressed with xz; unpack it"},
	{"\x28\xb5\x2f\xfd", "the file is compressed with zstd; unpack it"},
	{"BZh", "the file is compressed with bzip2; unpack it"},
}

func opensWith(signs ...string) func(*source.File) bool {
	return func(f *source.File) bool {
		return slices.ContainsFunc(signs, func(sign string) bool { return bytes.HasPrefix(f.Text, []byte(sign)) })
	}
}

// hasLine looks for a line near the top that begins with one of the signs, as whole words.
func hasLine(signs ...string) func(*source.File) bool {
	return func(f *source.File) bool {
		for line := range bytes.Lines(f.Text[:min(len(f.Text), 2048)]) {
			for _, sign := range signs {
				rest, found := bytes.CutPrefix(line, []byte(sign))
				if found && len(rest) > 0 && rest[0] <= ' ' {
					return true
				}
			}
		}
		return false
	}
}

// tecplotText is the head of a text file: comments and a title, and then the variables or a zone with a setting.
var tecplotText = regexp.MustCompile(
	`(?i)^(\s*(#|(title|filetype)\s*=)[^\n]*\n)*\s*(variables\s*=|zone\s+[a-z]+\s*=)`)

func isTecplot(f *source.File) bool {
	return opensWith("#!TDV", "#!SZPLT")(f) || tecplotText.Match(f.Text[:min(len(f.Text), 4096)])
}

// freeFEMHead is three counts, then a vertex with its label.
var freeFEMHead = regexp.MustCompile(`^\d+[ \t]+\d+[ \t]+\d+\s*\n[ \t]*\S+[ \t]+\S+[ \t]+\d+\s*\n`)

// isFreeFEM needs the extension too, since the format has no word of its own.
func isFreeFEM(f *source.File) bool {
	return strings.EqualFold(filepath.Ext(f.Path), ".msh") && freeFEMHead.Match(f.Text[:min(len(f.Text), 256)])
}

func isFluentHDF5(f *source.File) bool {
	name := strings.ToLower(f.Path)
	return bytes.HasPrefix(f.Head, []byte(hdf5.Signature)) && bytes.Contains(f.Head, []byte("meshes\x00")) &&
		(strings.HasSuffix(name, ".cas.h5") || strings.HasSuffix(name, ".msh.h5"))
}

func (r foreign) refusal() error {
	return source.Unsupportedf("the file is in a format that is not read, %s; %s", r.name, r.advice)
}

func refusalByContent(f *source.File) error {
	for _, r := range refused {
		if r.sign != nil && r.sign(f) {
			return r.refusal()
		}
	}
	return nil
}

func refusalByName(path string) error {
	base := strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".gz")
	extension := filepath.Ext(base)
	if base == "d3plot" { // LS-DYNA's results have no stem.
		extension = ".d3plot"
	}
	has := func(extensions string) bool { return slices.Contains(strings.Fields(extensions), extension) }
	if slices.ContainsFunc(readers, func(r reader) bool { return has(r.extensions) }) {
		return nil
	}
	for _, r := range refused {
		if has(r.extensions) {
			return r.refusal()
		}
	}
	return nil
}

// unknownFormat tells what can be told of a file that no reader knows.
func unknownFormat(f *source.File) error {
	wrapping := slices.IndexFunc(wrappings, func(w [2]string) bool { return opensWith(w[0])(f) })
	byName := refusalByName(f.Path)
	switch {
	case byName != nil:
		return byName
	case len(f.Text) == 0:
		return errors.New("the file is empty")
	case wrapping >= 0:
		return source.Unsupportedf("%s", wrappings[wrapping][1])
	}
	var names []string
	for _, r := range List() {
		names = append(names, r.Name)
	}
	return source.Unsupportedf("the content is in none of the formats that can be read: %s", strings.Join(names, ", "))
}
