package openfoam

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func file(class, body string) string {
	return "FoamFile { format ascii; class " + class + "; }\n" + body
}

const meshFolder = "constant/polyMesh/"

// tetrahedra is two cells on the triangle 0 1 2, with the apexes (0, 0, 1) and (0, 0, −1).
//
//nolint:misspell // The names are OpenFOAM's.
var tetrahedra = map[string]string{
	meshFolder + "points": file("vectorField", "5((0 0 0) (1 0 0) (0 1 0) // a comment :)\n(0 0 1) (0 0 -1))"),
	meshFolder + "faces": file("faceList",
		"7(3(0 2 1) 3(1 2 3) 3(0 1 3) 3(0 3 2) 3(2 1 4) 3(1 0 4) 3(0 2 4))"),
	meshFolder + "owner":     file("labelList", "7(0 0 0 0 1 1 1)"),
	meshFolder + "neighbour": file("labelList", "1{1}"),
	meshFolder + "boundary": file("polyBoundaryMesh", `2(slope { type symmetry; startFace 1; nFaces 1; }
		rest { type patch; inGroups List<word> 1(others); startFace 2; nFaces 5; })`),
	"1/T": file("volScalarField", `internalField nonuniform List<scalar> 2(3 4);
		boundaryField { rest { type zeroGradient; } }`),
}

func with(files map[string]string, more ...string) map[string]string {
	files = maps.Clone(files)
	for pair := range slices.Chunk(more, 2) {
		files[pair[0]] = pair[1]
	}
	return files
}

func readStep(ctx context.Context, dir, region string, step int) (*mesh.Mesh, error) {
	s, err := Open(ctx, source.Folder(dir), region)
	if err != nil {
		return nil, err
	}
	m, err := s.Step(min(step, s.Len()-1))
	if err != nil {
		return nil, err
	}
	return m, m.Validate()
}

func read(t *testing.T, files map[string]string) *mesh.Mesh {
	t.Helper()
	m, err := readStep(t.Context(), readtest.Folder(t, files), "", math.MaxInt)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// total sums a cell field over a group, each value times its cell's area unless it is a flux.
func total(t *testing.T, m *mesh.Mesh, name, group string) []float64 {
	f := readtest.Field(t, m, name)
	sums := make([]float64, f.Components)
	for _, c := range readtest.Members(m, group) {
		weight := vec.Norm(element.Size(m, int(c)))
		if f.Nodal {
			weight = 1
		}
		for j := range sums {
			sums[j] += weight * f.At(int(c), j)
		}
	}
	return sums
}

// The values are those of OpenFOAM's function objects in the run that made the case, and checkMesh's counts.
func TestDuctHasOpenFOAMsOwnTotals(t *testing.T) {
	m := testenv.Must(readStep(t.Context(), testenv.Fixture(t, "solvers/duct"), "", 1))
	for key, want := range map[[2]string][]float64{
		{"phi", "inlet"}: {-1.01962191892688}, {"phi", "gate"}: {-1.01962191892688},
		{"phi", "back"}: {-0.840967513564011}, {"p", "inlet"}: {0.978654509681270}, {"p", "back"}: {1.27224869129325},
		{"U", "back"}:  {3.04275222953355, 0.290622447847245, 0.841264699479484},
		{"U", "roof"}:  {2.51227180655606, 0.418711967759344, 0.732569724636497},
		{"U", "floor"}: {0, 0, 0},
	} {
		readtest.Near(t, fmt.Sprint(key), total(t, m, key[0], key[1]), want, 1e-12)
	}
	counts, volume := map[mesh.CellType]int{}, 0.0
	for c, shape := range m.Types[:74] {
		counts[shape]++
		volume += element.Size(m, c)[0]
	}
	want := map[mesh.CellType]int{mesh.Hexahedron: 47, mesh.Wedge: 6, mesh.Polyhedron: 21}
	if !maps.Equal(counts, want) || math.Abs(volume-3.75) > 1e-12 {
		t.Errorf("got %v with the volume %v", counts, volume)
	}
}

func TestTensorsOnAPlaneOfSymmetry(t *testing.T) {
	// The mirror takes x to r = (1, −2, −2)/3, so the value on the patch is 9 (x⊗x + r⊗r)/2.
	m := read(t, with(tetrahedra, "1/S", file("volSymmTensorField",
		`internalField uniform (9 0 0 0 0 0);
		boundaryField { others { type calculated; value uniform (1 2 3 4 5 6); } }`)))
	values := readtest.Field(t, m, "S").Values
	readtest.Near(t, "slope", values[12:18], []float64{5, 2, 2, -1, 2, -1}, 1e-14)
	readtest.Near(t, "VTK's order", values[18:24], []float64{1, 4, 6, 2, 5, 3}, 0)
}

func TestMacrosAndIncludesAreFollowedAndCodeIsNot(t *testing.T) {
	m := read(t, with(tetrahedra,
		"1/include/given", "hot 7; inner { cold 2; } held { type fixedValue; value uniform $:inner.cold; }",
		"1/T", file("volScalarField", `#include "include/given"
			#includeIfPresent "absent"
			internalField uniform ${hot};
			boundaryField { #includeEtc "caseDicts/setConstraintTypes"
				"r.*" { $held; code #{ if (a) { system("x"); #}; div(phi,U) 1; } }`),
		"1/made", file("volScalarField", `internalField #codeStream { code #{ os << "}"; #}; }; boundaryField {}`),
		"1/edge", file("volScalarField",
			`internalField uniform 1; boundaryField { rest { type fixedValue; value uniform #calc "1+1"; } }`),
		"1/T.orig", "not read", "1/notes", "no field"))
	readtest.Near(t, "T", readtest.Field(t, m, "T").Values, []float64{7, 7, 7, 2, 2, 2, 2, 2}, 0)
	readtest.Notes(t, m, `"made" is left out at time 1: it depends on the code of #codeStream`,
		`"edge" has the values of the cells on patch "rest", since it depends on the code of #calc`, "left out: notes")
}

func TestBinaryOfEveryWidthAndOrder(t *testing.T) {
	want := readtest.Describe(read(t, tetrahedra))
	for arch, order := range map[string]binary.ByteOrder{
		"LSB;label=32;scalar=64": binary.LittleEndian, "MSB;label=64;scalar=32": binary.BigEndian,
	} {
		list := func(n int, isReal bool, values ...float64) string {
			var raw []byte
			for _, x := range values {
				number := map[[2]bool]any{{true, true}: x, {true, false}: float32(x), {false, true}: int32(x),
					{false, false}: int64(x)}[[2]bool{isReal, arch[0] == 'L'}]
				raw = testenv.Must(binary.Append(raw, order, number))
			}
			return fmt.Sprintf("\n%d\n(%s)", n, raw)
		}
		head := func(class string) string {
			return fmt.Sprintf("FoamFile { format binary; arch %q; class %s; }", arch, class)
		}
		got := readtest.Describe(read(t, with(tetrahedra,
			meshFolder+"points", head("vectorField")+list(5, true, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1),
			meshFolder+"faces", head("faceCompactList")+list(8, false, 0, 3, 6, 9, 12, 15, 18, 21)+
				list(21, false, 0, 2, 1, 1, 2, 3, 0, 1, 3, 0, 3, 2, 2, 1, 4, 1, 0, 4, 0, 2, 4),
			"1/T", head("volScalarField")+"internalField nonuniform List<scalar>"+list(2, true, 3, 4)+
				"; boundaryField { rest { type zeroGradient; unused nonuniform List<scalar> 0; } }")))
		if got != want {
			t.Errorf("%s gives\n%s", arch, got)
		}
	}
}

func TestMovingMeshesAndRegions(t *testing.T) {
	files := map[string]string{
		"2/heater/polyMesh/points": file("vectorField", "5((0 0 0)(2 0 0)(0 1 0)(0 0 1)(0 0 -1))"),
	}
	for name, content := range tetrahedra {
		for _, region := range []string{"air", "heater"} {
			files[strings.Replace(name, "/", "/"+region+"/", 1)] = content
		}
	}
	files["3/heater/T"] = files["1/air/T"]
	dir := readtest.Folder(t, files)
	for step, want := range []float64{1. / 6, 1. / 3, 1. / 3} {
		m := testenv.Must(readStep(t.Context(), dir, "", step))
		cell := int(readtest.Members(m, "heater")[0])
		readtest.Near(t, "volume", []float64{element.Size(m, cell)[0]}, []float64{want}, 1e-15)
		if len(readtest.Members(m, "rest")) != 10 || len(readtest.Members(m, "air/rest")) != 5 {
			t.Errorf("the groups are %v", m.Groups)
		}
	}
	if m := testenv.Must(readStep(t.Context(), dir, "air", 0)); m.NumPoints() != 5 {
		t.Errorf("one region has %d points", m.NumPoints())
	}
	if _, err := readStep(t.Context(), dir, "heatr", 0); err == nil || !strings.Contains(err.Error(), `"heater"`) {
		t.Errorf("got %v", err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	bomb := "a (1 1);"
	for range 30 {
		bomb += " a $a $a;"
	}
	for change, want := range map[string]string{
		"faces|0 2 4|0 2 9":           "faces: face 6 has the point 9, but there are 5",
		"faces|3(0 2 4)|4(0 2 4)":     "face 6 of 7 runs past the end",
		"points|(0 0 1)|(0 x 1)":      `points: line 3: expected a number, found "x"`,
		"points|5(|4(":                "has 15 numbers, not 12",
		"points|5(|999999(":           "cannot fit",
		"owner|7(0 0|6(0":             "there are 6 owners for 7 faces",
		"owner|1 1 1|1 1 3":           "cell 2, counting from 0, has no faces",
		"owner|7(0 0 0 0 1 1 1)|9{0}": "9 repeated items are past the limit of 7",
		"boundary|nFaces 5|nFaces 4":  "the patches end at face 6, but there are 7",
		"T|2(3 4)|3(3 4 5)":           "1/T: internalField has 3 values, where the mesh needs 2",
		"T|} }|}":                     "1/T: line 3: expected a keyword, but the data ends",
		"T|internal|" + bomb:          "values that macros repeat are past the limit",
		`T|internal|#include "T" `:    "levels of nesting",
	} {
		parts := strings.Split(change, "|")
		name := meshFolder + parts[0]
		if parts[0] == "T" {
			name = "1/T"
		}
		dir := readtest.Folder(t, with(tetrahedra, name, strings.Replace(tetrahedra[name], parts[1], parts[2], 1)))
		if _, err := readStep(t.Context(), dir, "", 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50s gives %.300v, want %s", change, err, want)
		}
	}
}

func TestFilesStayWithinTheCase(t *testing.T) {
	outside := testenv.WriteFile(t, "other", tetrahedra["1/T"])
	linked := readtest.Folder(t, tetrahedra)
	testenv.Must(0, os.Symlink(outside, filepath.Join(linked, "1", "other")))
	including := readtest.Folder(t, with(tetrahedra, "1/T", file("volScalarField", `#include "`+outside+`"`)))
	for _, dir := range []string{linked, including} {
		_, err := readStep(t.Context(), dir, "", 0)
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "leads outside") {
			t.Errorf("got %v", err)
		}
	}
}

func TestLongListsAreReadInPieces(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	want, list := make([]float64, 3*6000), []byte("6000(")
	for i := range want {
		want[i] = rng.NormFloat64()
		list = fmt.Appendf(list, []string{"(%v", " %v\t", "%v)\r\n"}[i%3], want[i])
	}
	p := newParser(t.Context(), append(list, ')'))
	p.Pos = len("6000(")
	if got, ok := wordsInParallel(p, 6000, (*text.Scanner).Floats); !ok || !slices.Equal(got, want) || p.More() {
		t.Errorf("the list is not read: %v", p.Err())
	}
}

func FuzzCase(f *testing.F) {
	names := append(slices.Sorted(maps.Keys(tetrahedra)), meshFolder+"faceZones")
	for i, name := range names {
		f.Add(uint8(i), tetrahedra[name])
	}
	f.Add(uint8(len(names)-1), "1(z { faceLabels List<label> 2(0 3); flipMap List<bool> 2{1}; })")
	f.Fuzz(func(t *testing.T, which uint8, content string) {
		s, err := Open(t.Context(), source.Folder(readtest.Folder(t,
			with(tetrahedra, names[int(which)%len(names)], content))), "")
		if err == nil {
			_, _ = s.Step(0) // It may fail, but not panic.
		}
	})
}
