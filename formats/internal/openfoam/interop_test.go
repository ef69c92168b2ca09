//go:build interop

package openfoam

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func foam(t *testing.T, dir string, commands ...string) {
	t.Helper()
	for _, command := range commands {
		testenv.Run(t, "env", slices.Concat([]string{"WM_PROJECT_DIR=/usr/share/openfoam", "OMPI_ALLOW_RUN_AS_ROOT=1",
			"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"}, strings.Split(command, " "), []string{"-case", dir})...)
	}
}

// newDuct copies the fixture without its results, and changes its controlDict.
func newDuct(t *testing.T, oldNew ...string) string {
	dir := t.TempDir()
	testenv.Must(0, os.CopyFS(dir, os.DirFS(testenv.Fixture(t, "solvers/duct"))))
	testenv.Must(0, os.RemoveAll(filepath.Join(dir, "0.2")))
	control := filepath.Join(dir, "system", "controlDict")
	changed := strings.NewReplacer(oldNew...).Replace(string(testenv.Must(os.ReadFile(control))))
	testenv.Must(0, os.WriteFile(control, []byte(changed), 0o666))
	return dir
}

// reported returns the numbers in the last line of a function object's table, after the time.
func reported(t *testing.T, dir, function, table string) (numbers []float64) {
	tables := testenv.Must(filepath.Glob(filepath.Join(dir, "postProcessing", function, "*", table+"*.dat")))
	if len(tables) == 0 {
		t.Fatalf("OpenFOAM wrote nothing for %s", function)
	}
	lines := strings.Split(strings.TrimSpace(string(testenv.Must(os.ReadFile(tables[0])))), "\n")
	for _, word := range regexp.MustCompile(`[^\s()]+`).FindAllString(lines[len(lines)-1], -1)[1:] {
		numbers = append(numbers, testenv.Must(strconv.ParseFloat(word, 64)))
	}
	return numbers
}

// totalsOf lists the flows, the integrals of p and U, and the pressure force, as the case has OpenFOAM report them.
func totalsOf(t *testing.T, m *mesh.Mesh) map[string][]float64 {
	totals := map[string][]float64{"force": make([]float64, 3)}
	for _, name := range []string{"inlet", "outlet", "back", "gate"} {
		totals["flow_"+name] = total(t, m, "phi", name)
	}
	for _, name := range []string{"inlet", "outlet", "floor", "roof", "back"} {
		totals["total_"+name] = append(total(t, m, "p", name), total(t, m, "U", name)...)
	}
	for _, c := range readtest.Members(m, "roof") {
		for j, area := range element.Size(m, int(c)) {
			totals["force"][j] += area * readtest.Field(t, m, "p").Values[c]
		}
	}
	return totals
}

func TestInteropTotalsAreOpenFOAMs(t *testing.T) {
	const parallel = "mpirun --oversubscribe -n 4 icoFoam -parallel"
	const collated = " -fileHandler collated"
	// OpenFOAM cannot report on a periodic patch that the decomposition has cut.
	uncut := []string{"flow_back {", "// {", "total_back {", "// {"}
	binary := append([]string{"writeFormat ascii", "writeFormat binary"}, uncut...)
	for name, run := range map[string]struct{ changes, commands []string }{
		"serial, gzipped":    {[]string{"Compression off", "Compression on"}, []string{"icoFoam"}},
		"decomposed, binary": {binary, []string{"decomposePar", parallel}},
		"collated":           {uncut, []string{"decomposePar" + collated, parallel + collated}},
	} {
		t.Run(name, func(t *testing.T) {
			dir := newDuct(t, run.changes...)
			foam(t, dir, run.commands...)
			m := testenv.Must(readStep(t.Context(), dir, "", 2))
			totals, isCut := totalsOf(t, m), len(run.commands) > 1
			readtest.Near(t, "force", totals["force"], reported(t, dir, "force", "force")[3:6], 1e-12)
			for function, got := range totals {
				if function != "force" && (!isCut || !strings.HasSuffix(function, "back")) {
					readtest.Near(t, function, got, reported(t, dir, function, "surface"), 1e-12)
				}
			}
			if name == "decomposed, binary" {
				checkDecomposed(t, dir, m, totals)
			}
		})
	}
}

// checkDecomposed compares with the processors one by one, with the case less its addressing, and with reconstructPar.
func checkDecomposed(t *testing.T, dir string, m *mesh.Mesh, totals map[string][]float64) {
	processors, _, err := Processors(t.Context(), source.Folder(dir), "")
	sums := map[string][]float64{}
	for _, s := range testenv.Must(processors, err) {
		for function, own := range totalsOf(t, testenv.Must(s.Step(2))) {
			for j, sum := range sums[function] {
				own[j] += sum
			}
			sums[function] = own
		}
	}
	bare := t.TempDir()
	testenv.Must(0, os.CopyFS(bare, os.DirFS(dir)))
	for _, file := range testenv.Must(filepath.Glob(filepath.Join(bare, "*", "constant", "polyMesh", "*Addressing"))) {
		testenv.Must(0, os.Remove(file))
	}
	joined := testenv.Must(readStep(t.Context(), bare, "", 2))
	foam(t, dir, "reconstructPar")
	whole := testenv.Must(readStep(t.Context(), dir, "", 2))
	if whole.Format != "OpenFOAM" || !slices.Equal(m.Points, whole.Points) || joined.NumPoints() != m.NumPoints() ||
		!slices.Equal(readtest.Field(t, m, "p").Values[:74], readtest.Field(t, whole, "p").Values[:74]) {
		t.Errorf("the decomposed case is not numbered as the whole: %d points", joined.NumPoints())
	}
	for function, want := range totalsOf(t, whole) {
		readtest.Near(t, "decomposed "+function, totals[function], want, 1e-11)
		readtest.Near(t, "summed "+function, sums[function], want, 1e-11)
		readtest.Near(t, "without addressing "+function, totalsOf(t, joined)[function], want, 1e-11)
	}
}

func TestInteropValuesAreTurnedAsOpenFOAMTurnsThem(t *testing.T) {
	for kind, sector := range map[string]struct {
		halfAngle float64
		cells     int
		more      string
	}{
		"wedge":  {0.04, 1, ""},
		"cyclic": {0.5, 3, "transform rotational; rotationAxis (1 0 0); rotationCentre (0 0 0);"},
	} {
		sin, cos := math.Sincos(sector.halfAngle)
		vertices := ""
		for _, z := range []float64{-sin, sin} {
			vertices += fmt.Sprintf("(0 %v %v) (1 %[1]v %[2]v) (1 %v %v) (0 %[3]v %[4]v) ", cos, z, 2*cos, 2*z)
		}
		conditions := `; boundaryField { rest { type slip; } "a|b" { type ` + kind + `; } }`
		dir := newDuct(t, "functions\n{", `functions { a { $total; name a; fields (U S T); }
			rest { $total; name rest; fields (U S T); } } unused {`)
		testenv.Must(0, os.RemoveAll(filepath.Join(dir, "constant", "polyMesh")))
		testenv.Must(0, os.RemoveAll(filepath.Join(dir, "0")))
		head := func(class, name string) string {
			return fmt.Sprintf("FoamFile { version 2.0; format ascii; class %s; object %s; }\n", class, name)
		}
		const opening = "dimensions [0 0 0 0 0 0 0]; internalField uniform "
		testenv.Must(0, os.Remove(filepath.Join(dir, "system", "blockMeshDict")))
		testenv.Must(0, os.CopyFS(dir, os.DirFS(readtest.Folder(t, map[string]string{
			"system/blockMeshDict": head("dictionary", "blockMeshDict") + fmt.Sprintf(`vertices (%s);
				blocks (hex (0 1 2 3 4 5 6 7) (2 2 %d) simpleGrading (1 1 2)); defaultPatch { name rest; type wall; }
				boundary (a { type %s; neighbourPatch b; %s faces ((0 3 2 1)); }
					b { type %[3]s; neighbourPatch a; %[4]s faces ((4 5 6 7)); });`,
				vertices, sector.cells, kind, sector.more),
			"0/U": head("volVectorField", "U") + opening + "(1 2 3)" + conditions,
			"0/S": head("volSymmTensorField", "S") + opening + "(1 2 3 4 5 7)" + conditions,
			"0/T": head("volTensorField", "T") + opening + "(1 2 3 4 5 6 7 8 10)" + conditions,
		}))))
		foam(t, dir, "blockMesh", "postProcess -fields (U\tS\tT)")
		m := testenv.Must(readStep(t.Context(), dir, "", 0))
		for _, patch := range []string{"a", "rest"} {
			s := total(t, m, "S", patch)
			got := slices.Concat(total(t, m, "U", patch), []float64{s[0], s[3], s[5], s[1], s[4], s[2]},
				total(t, m, "T", patch))
			readtest.Near(t, kind+" "+patch, got, reported(t, dir, patch, "surface"), 1e-11)
		}
	}
}
