//go:build interop

package exporters_test

import (
	"bytes"
	"encoding/json"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/testing/testenv"
)

const brickGeo = `SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 2, 3};
Physical Volume("steel") = {1};
Physical Surface("clamp") = {5};
Mesh.MeshSizeMax = 0.7;`

// writeBrick writes a Gmsh mesh of volume 6 with the vector 2-form (dydz, 2 dxdy) and the volume form.
func writeBrick(t *testing.T, vtu, vtm string) {
	tri := testenv.Must(discretize.Triangulate(testenv.Must(formats.Read(testenv.Gmsh(t, brickGeo, "-3")))))
	x := tri.Complex
	var flux, volume []float64
	for s := range slices.Chunk(x.Simplices(2), 3) {
		area := extent(tri.Points, s)
		flux = append(flux, area[0], 2*area[2])
	}
	for s := range slices.Chunk(x.Simplices(3), 4) {
		volume = append(volume, extent(tri.Points, s)...)
	}
	cochains := []exporters.Named[float64]{
		{Name: "flux", Cochain: testenv.Must(bundle.NewVector(bundle.Trivial[float64](x, 2), 2, flux))},
		scalarOn(tri, "mass", 3, volume...),
	}
	testenv.Must(exporters.Write(t.Context(), vtu, testenv.Must(exporters.Grid(t.Context(), tri, cochains...)),
		exporters.Options{}))
	testenv.Must(exporters.WriteBlocks(t.Context(), vtm, testenv.Must(exporters.Blocks(t.Context(), tri, cochains...)),
		exporters.Options{}))
}

// writeDemo writes the curvature of the part that `make demo` uses.
func writeDemo(t *testing.T, vtu string) {
	part := testenv.Must(formats.Read(filepath.Join(testenv.Root(t), "cmd", "dvb-convert", "internal", "examples",
		"files", "part.stl")))
	tri := testenv.Must(discretize.Triangulate(part))
	grid := testenv.Must(exporters.Grid[float64](t.Context(), tri))
	_, excess, err := discretize.LeviCivita(tri)
	if err == nil {
		err = exporters.AddCellDensity(grid, tri, "gauss_curvature", excess)
	}
	if err != nil {
		t.Fatal(err)
	}
	testenv.Must(exporters.Write(t.Context(), vtu, grid, exporters.Options{}))
}

func TestInteropParaViewShowsCochains(t *testing.T) {
	dir := t.ArtifactDir()
	shot, demo := filepath.Join(dir, "part.png"), filepath.Join(dir, "part.vtu")
	vtu, vtm := filepath.Join(dir, "brick.vtu"), filepath.Join(dir, "brick.vtm")
	writeDemo(t, demo)
	writeBrick(t, vtu, vtm)
	// ParaView connects several times, and fails if the server is resetting between two.
	out := testenv.Run(t, "xvfb-run", "-a", "-s", "-screen 0 1280x1024x24 -noreset", "pvbatch",
		"testdata/paraview_grid.py", shot, "gauss_curvature", demo, vtu, vtm)
	var files [][]map[string]struct {
		Components    []string
		Min, Max, Sum []float64
	}
	if err := json.NewDecoder(strings.NewReader(out)).Decode(&files); err != nil {
		t.Fatalf("%v in %s", err, out)
	}
	grid, blocks := files[1][0], files[2]
	if got := strings.Join(grid["flux"].Components, " "); got != "0_yz 0_zx 0_xy 1_yz 1_zx 1_xy" {
		t.Errorf("the components of flux are %s", got)
	}
	wantNear(t, "flux", slices.Concat(grid["flux"].Min, grid["flux"].Max),
		slices.Repeat([]float64{1, 0, 0, 0, 0, 2}, 2))
	wantNear(t, "flux_norm", grid["flux_norm"].Min, []float64{math.Sqrt(5)})
	wantNear(t, "density", slices.Concat(grid["mass"].Min, grid["mass"].Max), []float64{1, 1})
	wantNear(t, "groups", slices.Concat(grid["group:steel"].Min, grid["group:clamp"].Max), []float64{1, 1})
	wantNear(t, "volumes", slices.Concat(grid["Volume"].Sum, blocks[3]["Volume"].Sum, blocks[3]["mass"].Sum),
		[]float64{6, 6, 6})
	if least := min(grid["Volume"].Min[0], blocks[3]["Volume"].Min[0]); least <= 0 ||
		len(blocks[2]["flux"].Components) != 2 {
		t.Errorf("the least volume is %g, and the triangles have %v", least, blocks[2])
	}

	img := testenv.Must(png.Decode(bytes.NewReader(testenv.Must(os.ReadFile(shot)))))
	warm, cool := 0, 0
	for y := range img.Bounds().Dy() {
		// The legend is at the right.
		for x := range img.Bounds().Dx() * 3 / 4 {
			if r, _, b, _ := img.At(x, y).RGBA(); r > b+40<<8 {
				warm++
			} else if b > r+60<<8 {
				cool++
			}
		}
	}
	if warm < 500 || cool < 500 {
		t.Errorf("ParaView drew %d pixels of high curvature and %d of low", warm, cool)
	}
}
