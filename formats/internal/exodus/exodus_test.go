package exodus

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/netcdf"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// lastStep reads the last step of a classic file.
var lastStep readtest.Reader = func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	s, err := readClassic(ctx, nil, func(use func([]byte) error) error { return use(data) })
	if err != nil {
		return nil, err
	}
	return s.Step(s.Len() - 1)
}

const plate = `
points [0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0]
quad [0 1 4 3]
triangle [1 2 5]
triangle [1 5 4]
line [2 5]
line [4 3]
line [5 4]
ids [10 20 30 40 50 60] [7 5 6 8 9 10] entities [1 2 2 0 0 0]
group "steel" 2 3 [0]
group "block_4" 2 4 [1 2]
group "right" 1 1 [3]
group "top" 1 2 [4 5]
group "nodeset_9" 0 9 []
point field "disp" 3 [0 0 0 4 0 0 8 0 0 0 -2 0 4 -2 0 8 -2 0]
point field "T" 1 [2 2 2 2 2 2]
cell field "damage" 1 [NaN 0.3 0.4 NaN NaN NaN]
cell field "pressure" 1 [NaN NaN NaN 6 NaN NaN]
cell field "thickness" 1 [0.25 NaN NaN NaN NaN NaN]
`

// checkPlate checks a file that ncgen made of plate.cdl.
func checkPlate(t *testing.T, path, form string) {
	t.Helper()
	f := testenv.Must(source.Open(t.Context(), path))
	if !Detect(f) {
		t.Fatalf("%s is not detected", form)
	}
	s := testenv.Must(Open(t.Context(), f))
	first, last := testenv.Must(s.Step(0)), testenv.Must(s.Step(1))
	if got := readtest.Describe(last); got != plate[1:] {
		t.Errorf("%s gives\n%s", form, got)
	}
	got := fmt.Sprint(s.Times, first.PointFields[1].Values, last.Groups[4].Points, last.GlobalFields[0].Values,
		last.Notes)
	if got != "[0.5 2] [1 1 1 1 1 NaN] [0 3] [200] []" || last.Format != "Exodus II "+form {
		t.Errorf("%s gives %s, as %s", form, got, last.Format)
	}
}

func TestFilesOfTheNetCDFLibrary(t *testing.T) {
	checkPlate(t, testenv.Fixture(t, "solvers/plate.e"), "64-bit offset")
	checkPlate(t, testenv.Fixture(t, "solvers/plate-netcdf4.e"), "NetCDF-4")
}

func plateBytes(t testing.TB) string {
	return string(testenv.Must(os.ReadFile(testenv.Fixture(t, "solvers/plate.e"))))
}

func TestACutFileIsAnError(t *testing.T) { lastStep.Truncated(t, plateBytes(t), nil) }

func TestReadingStops(t *testing.T) { lastStep.Stops(t, plateBytes(t)) }

func FuzzRead(f *testing.F) { lastStep.Fuzz(f, plateBytes(f), cubeAsPolyhedron().file()) }

// A sketch is the variables of a file. A name may end in ":TYPE" for its elem_type. A [][] is a table, and a variable
// whose name starts with vals_ or time_ has one step.
type sketch map[string]any

func (s sketch) with(more sketch) sketch {
	all := maps.Clone(s)
	maps.Copy(all, more)
	return all
}

func (s sketch) file() string {
	var plan netcdf.Plan
	var step []any
	time := plan.Dimension("time_step", 0)
	for _, key := range slices.Sorted(maps.Keys(s)) {
		values, shape := flatten(s[key])
		name, element, _ := strings.Cut(key, ":")
		var dimensions []netcdf.Dimension
		if strings.HasPrefix(name, "vals_") || name == "time_whole" {
			dimensions, step = append(dimensions, time), append(step, values)
		}
		for i, n := range shape {
			if name != "time_whole" {
				dimensions = append(dimensions, plan.Dimension(numbered(name, i), n))
			}
		}
		plan.Variable(name, values, dimensions, netcdf.Attribute{Name: "elem_type", Values: element})
	}
	var out bytes.Buffer
	testenv.Must(0, plan.Write(&out, min(len(step), 1), func(_ int, put func(any)) error {
		for _, values := range step {
			put(values)
		}
		return nil
	}))
	return out.String()
}

func flatten(v any) (values any, shape []int) {
	switch v := v.(type) {
	case [][]int32:
		return slices.Concat(v...), []int{len(v), len(v[0])}
	case [][]float64:
		return slices.Concat(v...), []int{len(v), len(v[0])}
	case []int32:
		return v, []int{len(v)}
	case []string:
		padded := ""
		for _, name := range v {
			padded += fmt.Sprintf("%-16s", name)
		}
		return padded, []int{len(v), 16}
	}
	return v, []int{len(v.([]float64))}
}

func (s sketch) read(t *testing.T) *mesh.Mesh {
	t.Helper()
	m, err := lastStep(t.Context(), []byte(s.file()))
	if err == nil {
		err = m.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// cube has the corners of the unit cube, and one block.
var cube = sketch{
	"coord":    [][]float64{{0, 1, 1, 0, 0, 1, 1, 0}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}},
	"eb_prop1": []int32{1},
}

// sidesOf returns the nodes, from 1, of the given sides of one element.
func sidesOf(t *testing.T, base sketch, element string, nodes []int32, sides ...int32) string {
	t.Helper()
	var cells []string
	for _, side := range sides {
		m := base.with(sketch{
			"connect1:" + element: [][]int32{nodes},
			"ss_prop1":            []int32{1}, "elem_ss1": []int32{1}, "side_ss1": []int32{side},
		}).read(t)
		cell := ""
		for _, p := range m.Cell(int(m.Groups[1].Cells[0])) {
			cell += fmt.Sprint(p + 1)
		}
		cells = append(cells, cell)
	}
	return strings.Join(cells, " ")
}

// The loops are those of the standard's table of sides, up to where each begins.
func TestSidesAreNumberedAsInTheStandard(t *testing.T) {
	for _, c := range []struct {
		element string
		nodes   int32
		want    string
	}{
		{"HEX8", 8, "1265 2376 3487 1584 1432 5678"},
		{"TETRA", 4, "124 423 143 132"},
		{"WEDGE6", 6, "1254 2365 1463 132 456"},
		{"PYRAMID5", 5, "125 235 345 415 1432"},
		{"SHELL4", 4, "1234 1234 12 23 34 41"},
		{"QUAD4", 4, "12 23 34 41"},
		{"TRI3", 3, "123 123 12 23 31"},
		{"BEAM2", 2, "12 12"},
		{"EDGE2", 2, "1 2"},
	} {
		count := []int32{1, 2, 3, 4, 5, 6, 7, 8}
		if got := sidesOf(t, cube, c.element, count[:c.nodes], count[:len(strings.Fields(c.want))]...); got != c.want {
			t.Errorf("%s has the sides %s, want %s", c.element, got, c.want)
		}
	}
}

func TestAFlatMeshMayNumberTheEdgesOfTrianglesFromOne(t *testing.T) {
	m := sketch{
		"coord": [][]float64{{0, 1, 0}, {0, 0, 1}, {0, 0, 0}}, "eb_prop1": []int32{1},
		"connect1:TRI3": [][]int32{{1, 2, 3}},
		"ss_prop1":      []int32{1}, "elem_ss1": []int32{1, 1}, "side_ss1": []int32{1, 3},
	}.read(t)
	if got := fmt.Sprint(m.Nodes, len(m.Notes)); got != "[0 1 2 0 1 2 0] 1" {
		t.Errorf("got %s", got)
	}
}

func TestTheFileOfOneRankKeepsEmptyGroupsAndItsOwnFacetIds(t *testing.T) {
	lastStep.Gives(t, cube.with(sketch{
		"eb_prop1": []int32{1, 2}, "connect2:TET4": [][]int32{{1, 2, 4, 5}}, "elem_num_map": []int32{31},
		"el_blk_ids_global": []int32{1, 2}, "ns_prop1": []int32{5},
		"ss_prop1": []int32{1, 2}, "elem_ss2": []int32{1}, "side_ss2": []int32{1},
	}).file(), `
points [0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1]
tetra [0 1 3 4]
triangle [0 1 4]
ids [1 2 3 4 5 6 7 8] [31 -3101] entities [2 0]
group "block_1" 3 1 []
group "block_2" 3 2 [0]
group "sideset_1" 2 1 []
group "sideset_2" 2 2 [1]
group "nodeset_5" 0 5 []`)
}

func TestComponentsMakeOneField(t *testing.T) {
	for names, want := range map[string]string{
		"VELZ VELX VELY":                      "VEL[x y z][2 3 1]",
		"s_xx s_xy s_xz s_yy s_zy s_zz":       "s[xx xy xz yy zy zz][1 2 3 4 5 6]",
		"Fxx Fyy Fzz Fxy Fyz Fzx Fyx Fzy Fxz": "F[xx xy xz yx yy yz zx zy zz][1 4 9 7 2 5 6 8 3]",
		"s_xx s_xy s_xz":                      "s_xx[][1]s_xy[][2]s_xz[][3]",
		"KXX KXY KXZ KYY":                     "KXX[][1]KXY[][2]KXZ[][3]KYY[][4]",
		"fluxx fluxy fluxz":                   "flux[x y z][1 2 3]",
		"u u_x u_y u_z":                       "u[][1]u_xyz[x y z][2 3 4]",
		"x y z T T":                           "x[][1]y[][2]z[][3]T[][4]T_5[][5]",
	} {
		list := strings.Fields(names)
		values := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}[:len(list)]
		m := cube.with(sketch{"time_whole": []float64{0}, "name_glo_var": list, "vals_glo_var": values}).read(t)
		got := ""
		for _, f := range m.GlobalFields {
			got += fmt.Sprintf("%s%v%v", f.Name, f.Labels, f.Values)
		}
		if got != want {
			t.Errorf("%s gives %s, want %s", names, got, want)
		}
	}
}

func TestOlderFilesHaveAllNodalVariablesInOneArray(t *testing.T) {
	m := sketch{
		"coord": [][]float64{{0, 1}}, "time_whole": []float64{0},
		"name_nod_var": []string{"p", "q"}, "vals_nod_var": [][]float64{{1, 2}, {3, 4}},
	}.read(t)
	if f := m.PointFields[1]; f.Name != "q" || !slices.Equal(f.Values, []float64{3, 4}) {
		t.Errorf("got %v", m.PointFields)
	}
}

// cubeAsPolyhedron winds its faces at random.
func cubeAsPolyhedron() sketch {
	return cube.with(sketch{
		"fa_prop1":        []int32{1},
		"fbconn1:nsided":  []int32{1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 6, 5, 6, 7, 3, 2, 3, 4, 8, 7, 1, 4, 8, 5},
		"fbepecnt1":       []int32{4, 4, 4, 4, 4, 4},
		"facconn1:nfaced": []int32{1, 2, 3, 4, 5, 6}, "ebepecnt1": []int32{6},
		"ss_prop1": []int32{1}, "elem_ss1": []int32{1}, "side_ss1": []int32{2},
	})
}

func TestPolyhedraFaceOutward(t *testing.T) {
	m := cubeAsPolyhedron().read(t)
	const want = "[[3 2 1 0] [4 5 6 7] [0 1 5 4] [1 2 6 5] [2 3 7 6] [4 7 3 0]] [4 5 6 7]"
	if got := fmt.Sprint(m.Faces[0], m.Cell(1)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	m := cube.with(sketch{
		"connect1:HEX9": [][]int32{{1, 2, 3, 4, 5, 6, 7, 8, 1}}, "ed_prop1": []int32{1}, "dist_fact_ns1": []float64{2},
	}).read(t)
	for _, want := range []string{"read as hexahedron", "distribution factors, edge blocks"} {
		if !strings.Contains(strings.Join(m.Notes, "\n"), want) {
			t.Errorf("the notes %q lack %q", m.Notes, want)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	sound := cube.with(sketch{"connect1:TETRA": [][]int32{{1, 2, 4, 5}}, "ss_prop1": []int32{7}})
	for want, change := range map[string]sketch{
		"variable connect1 names node 9, but there are 8": {"connect1:TETRA": [][]int32{{1, 2, 4, 9}}},
		`type "TETRA" with 3 nodes`:                       {"connect1:TETRA": [][]int32{{1, 2, 4}}},
		"side set 7 names side 5 of element 1":            {"elem_ss1": []int32{1}, "side_ss1": []int32{5}},
		"variable elem_ss1 names element 2":               {"elem_ss1": []int32{2}, "side_ss1": []int32{1}},
		"node_num_map has 1 values, where 8":              {"node_num_map": []int32{1}},
		"more blocks than the 1 ids":                      {"connect2:TETRA": [][]int32{{1, 2, 4, 5}}},
		"for 2 items, where there are 8": {
			"time_whole": []float64{0}, "vals_nod_var1": []float64{1, 2},
		},
	} {
		_, err := lastStep(t.Context(), []byte(sound.with(change).file()))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, err := lastStep(t.Context(), []byte(sketch{"rain": []float64{1}}.file()))
	if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "not Exodus") {
		t.Errorf("other NetCDF gives %v", err)
	}
}
