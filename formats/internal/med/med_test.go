package med_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type tree = hdf5test.Tree

func names(list ...string) hdf5test.Table {
	var codes []uint8
	for _, name := range list {
		codes = append(append(codes, name...), strings.Repeat(" ", 80-len(name))...)
	}
	return hdf5test.Rows(codes, 80)
}

const (
	state   = "/ENS_MAA/m/0"
	all     = "/MED_NO_PROFILE_INTERNAL/CO"
	profile = "/PROFILS/last/PFL"
)

// modern is MED 4: two triangles and a tetrahedron, with groups, and fields of every kind over two steps.
var modern = tree{
	"/INFOS_GENERALES@MAJ": 4, "/INFOS_GENERALES@MIN": 1, "/ENS_MAA/m@TYP": 0, state + "@NDT": -1, state + "@NOR": -1,
	state + "/NOE/COO": []float64{0, 0, 1, 0 /**/, 0, 1, 0, 0 /**/, 0, 0, 0, 1}, state + "/NOE/COO@NBR": 4,
	state + "/NOE/FAM": []int32{0, 1, 0, 1}, state + "/NOE/NUM": []int32{40, 30, 20, 10},
	state + "/MAI/TE4/NOD": []int32{1, 2, 3, 4}, state + "/MAI/TE4/FAM": []int32{-1},
	state + "/MAI/TE4/NUM": []int32{9},
	state + "/MAI/TR3/NOD": []int32{1, 2, 2, 3, 3, 4}, state + "/MAI/TR3/NOD@NBR": 2,
	state + "/MAI/TR3/FAM": []int32{-2, -1}, state + "/MAI/TR3/NUM": []int32{5, 6},
	"/FAS/m/ELEME/a@NUM": -1, "/FAS/m/ELEME/a/GRO/NOM": names("pi\xe8ce", "a b"),
	"/FAS/m/ELEME/b@NUM": -2, "/FAS/m/ELEME/b/GRO/NOM": []string{"a b"}, "/FAS/m/ELEME/bare@NUM": -3,
	"/FAS/m/NOEUD/c@NUM": 1, "/FAS/m/NOEUD/c/GRO/NOM": names("tips"),
	profile: []int32{2},

	"/CHA/k@MAI": "m", "/CHA/k@NCO": 1, "/CHA/k/0/MAI.TR3" + all: []int32{7, 8}, "/CHA/k/0/MAI.TE4" + all: []int32{9},
	"/CHA/u@MAI": "m", "/CHA/u@NCO": 2, "/CHA/u@NOM": "DX              DY",
	"/CHA/u/1@NDT": 1, "/CHA/u/1@PDT": 0.5, "/CHA/u/1/NOE" + all: []float64{1, 2, 3, 4, 5, 6, 7, 8},
	"/CHA/u/2@NDT": 2, "/CHA/u/2@PDT": 1.5, "/CHA/u/2/NOE/last/CO": []float64{1, 2},
	"/CHA/s@MAI": "m", "/CHA/s@NCO": 1, "/CHA/s/2@NDT": 2, "/CHA/s/2@PDT": 1.5,
	"/CHA/s/2/NOE.TE4" + all: []float64{1, 2, 3, 4}, "/CHA/s/2/MAI.TR3/last/CO": []float64{1, 2, 6},
}

// old is MED 2, with no states, names as single characters, and a polyhedron whose faces point inward.
var old = tree{
	"/INFOS_GENERALES@MAJ": 2, "/INFOS_GENERALES@MIN": 3,
	"/ENS_MAA/o/NOE/COO": []float64{0, 2, 0, 0 /**/, 0, 0, 3, 0 /**/, 0, 0, 0, 1}, "/ENS_MAA/o/NOE/COO@NBR": 4,
	"/ENS_MAA/o/MAI/POG/NOD": []int32{1, 2, 3, 1, 2, 3, 4}, "/ENS_MAA/o/MAI/POG/INN": []int32{1, 4, 8},
	"/ENS_MAA/o/MAI/POG/FAM": []int32{0, -1},
	"/ENS_MAA/o/MAI/POE/NOD": []int32{1, 2, 3, 1, 4, 2, 1, 3, 4, 2, 4, 3},
	"/ENS_MAA/o/MAI/POE/INN": []int32{1, 5}, "/ENS_MAA/o/MAI/POE/IFN": []int32{1, 4, 7, 10, 13},
	"/ENS_MAA/o/FAS/ELEME/f@NUM":     -1,
	"/ENS_MAA/o/FAS/ELEME/f/GRO/NOM": append([]hdf5.Fixed{"a", " ", "b"}, make([]hdf5.Fixed, 78)...),
	"/CHA/T@NCO":                     1, "/CHA/T/NOE/0@NDT": -1, "/CHA/T/NOE/0/o@PFL": "   ",
	"/CHA/T/NOE/0/o/CO": []float64{1, 2, 3, 4},
}

func open(t *testing.T, file tree, name string) (*mesh.Series, error) {
	return formats.Open(t.Context(), file.Write(t), formats.Options{Mesh: name})
}

func TestGroupsFieldsAndSteps(t *testing.T) {
	const cells, groups = "triangle[0 1 2] triangle[1 2 3] tetra[0 2 1 3]",
		"groups: a b 2d[0 1], a b 3d[2], pièce 2d[1], pièce 3d[2], tips points[1 3]"
	s := testenv.Must(open(t, modern, ""))
	m := testenv.Must(s.Step(0))
	hdf5test.Expect(t, m, cells, "cell: k/1 i[7 8 9]", groups, "point: u/2 f[1 5 2 6 3 7 4 8]")
	hdf5test.Expect(t, testenv.Must(s.Step(1)), cells, "cell: k/1 i[7 8 9], s/1 f[NaN 3 NaN]",
		"corner: s/1 f[NaN NaN NaN NaN NaN NaN 1 3 2 4]", groups, "point: u/2 f[NaN NaN 1 2 NaN NaN NaN NaN]")
	got := fmt.Sprint(s.Times, m.PointIDs, m.CellIDs, m.Entities, m.PointFields[0].Labels, m.Format)
	if want := "[0.5 1.5] [40 30 20 10] [5 6 9] [2 1 1] [DX DY]MED 4.1.0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMovingMesh(t *testing.T) {
	s := testenv.Must(open(t, modern.With(tree{"/CHA": nil, "/ENS_MAA/m/1@NDT": 1, "/ENS_MAA/m/1@PDT": 3.0,
		"/ENS_MAA/m/1/NOE/COO": []float64{0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 6}, "/ENS_MAA/m/1/NOE/COO@NBR": 4}), ""))
	before, after := hdf5test.Volume(testenv.Must(s.Step(0)), 2), hdf5test.Volume(testenv.Must(s.Step(1)), 2)
	if before != 1.0/6 || after != 1 || !slices.Equal(s.Times, []float64{0, 3}) {
		t.Errorf("the volumes are %v and %v at the times %v", before, after, s.Times)
	}
}

func TestPolyhedraInBothLayouts(t *testing.T) {
	swapped := old.With(tree{"/ENS_MAA/o/MAI/POE/INN": old["/ENS_MAA/o/MAI/POE/IFN"],
		"/ENS_MAA/o/MAI/POE/IFN": old["/ENS_MAA/o/MAI/POE/INN"]})
	for _, file := range []tree{old, swapped} {
		m := testenv.Must(formats.Read(file.Write(t)))
		hdf5test.Expect(t, m, "polygon[0 1 2] polygon[0 1 2 3] polyhedron[0 1 2 3]", "groups: a b 2d[1]",
			"point: T/1 f[1 2 3 4]")
		if v := hdf5test.Volume(m, 2); v != 1 {
			t.Errorf("the volume is %v", v)
		}
	}
}

func TestSeveralMeshes(t *testing.T) {
	both := modern.With(tree{"/CHA": nil, "/FAS": nil}).With(old)
	hdf5test.Expect(t, testenv.Must(testenv.Must(open(t, both, "")).Step(0)),
		"triangle[0 1 2] triangle[1 2 3] tetra[0 2 1 3] polygon[4 5 6] polygon[4 5 6 7] polyhedron[4 5 6 7]",
		"groups: m 2d[0 1], m 3d[2], a b 2d[4], o 2d[3 4], o 3d[5]", "point: T/1 f[NaN NaN NaN NaN 1 2 3 4]")
	hdf5test.Expect(t, testenv.Must(testenv.Must(open(t, both, "m")).Step(0)),
		"triangle[0 1 2] triangle[1 2 3] tetra[0 2 1 3]")
	_, err := open(t, both, "x")
	hdf5test.Refuses(t, err, `no mesh named "x"; the file has ["m" "o"]`)
}

// TestNodeOrder builds each solid as MED draws it: a base that runs clockwise seen from the
// top, then nodes at the centres of the listed corners. Each must land on the reference cell.
func TestNodeOrder(t *testing.T) {
	for _, shape := range []struct {
		corners [][3]float64
		centres string
		types   map[string]int
	}{
		{[][3]float64{{}, {0, 1}, {1}, {0, 0, 1}}, "12 23 31 14 24 34", map[string]int{"TE4": 4, "T10": 10}},
		{[][3]float64{{}, {0, 1}, {1, 1}, {1}, {0.5, 0.5, 1}}, "12 23 34 41 15 25 35 45",
			map[string]int{"PY5": 5, "P13": 13}},
		{[][3]float64{{}, {0, 1}, {1}, {0, 0, 1}, {0, 1, 1}, {1, 0, 1}},
			"12 23 31 45 56 64 14 25 36 1254 2365 3146", map[string]int{"PE6": 6, "P15": 15, "P18": 18}},
		{[][3]float64{{}, {0, 1}, {1, 1}, {1}, {0, 0, 1}, {0, 1, 1}, {1, 1, 1}, {1, 0, 1}},
			"12 23 34 41 56 67 78 85 15 26 37 48 1234 1265 2376 3487 4158 5678 12345678",
			map[string]int{"HE8": 8, "H20": 20, "H27": 27}},
		{[][3]float64{{}, {1}, {1, 1}, {0, 1}}, "12 23 34 41 1234", map[string]int{"QU4": 4, "QU8": 8, "QU9": 9}},
		{[][3]float64{{}, {1}, {0, 1}}, "12 23 31 123", map[string]int{"TR3": 3, "TR6": 6, "TR7": 7}},
		{[][3]float64{{}, {1}}, "112 122", map[string]int{"SE2": 2, "SE4": 4}},
	} {
		points := shape.corners
		for centre := range strings.FieldsSeq(shape.centres) {
			var p [3]float64
			for _, corner := range centre {
				for axis := range p {
					p[axis] += points[corner-'1'][axis] / float64(len(centre))
				}
			}
			points = append(points, p)
		}
		file := tree{"/ENS_MAA/m/NOE/COO@NBR": len(points)}
		coordinates, numbers := make([]float64, 3*len(points)), make([]int, len(points))
		for i, p := range points {
			coordinates[i], coordinates[len(points)+i], coordinates[2*len(points)+i], numbers[i] = p[0], p[1], p[2], i+1
		}
		file["/ENS_MAA/m/NOE/COO"] = coordinates
		for name, nodes := range shape.types {
			m := testenv.Must(formats.Read(file.With(tree{"/ENS_MAA/m/MAI/" + name +
				"/NOD": numbers[:nodes]}).Write(t)))
			for i, want := range m.Types[0].ReferenceNodes() {
				if got := m.Points[3*int(m.Nodes[i/3])+i%3]; math.Abs(got-want) > 1e-15 {
					t.Errorf("%s: node %d has the coordinate %v, not %v", name, i/3, got, want)
				}
			}
		}
	}
}

func TestHexagonalPrismAndQuadraticPolygon(t *testing.T) {
	x, y := []float64{0, 1, 2, 2, 1, 0}, []float64{0, 0, 0, 3, 3, 3}
	m := testenv.Must(formats.Read(tree{
		"/ENS_MAA/m/NOE/COO":     slices.Concat(x, x, y, y, make([]float64, 6), slices.Repeat([]float64{1}, 6)),
		"/ENS_MAA/m/NOE/COO@NBR": 12,
		"/ENS_MAA/m/MAI/O12/NOD": []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
		"/ENS_MAA/m/MAI/PO2/NOD": []int{1, 3, 5, 2, 4, 6}, "/ENS_MAA/m/MAI/PO2/INN": []int{1, 7},
	}.Write(t)))
	hdf5test.Expect(t, m, "polygon[0 1 2 3 4 5] polyhedron[0 1 2 3 4 5 6 7 8 9 10 11]")
	if v := hdf5test.Volume(m, 1); math.Abs(v-6) > 1e-14 {
		t.Errorf("the volume is %v", v)
	}
}

func TestRefusals(t *testing.T) {
	for want, changes := range map[string]tree{
		"MED 2.1 is older":                         {"/INFOS_GENERALES@MAJ": 2},
		"is a structured grid":                     {"/ENS_MAA/m@TYP": 1},
		"holds no mesh":                            {"/ENS_MAA": nil},
		"COO: has 12 coordinates for 5 nodes":      {state + "/NOE/COO@NBR": 5},
		"TE4/NOD: entry 3 is 5, not one of 1 to 4": {state + "/MAI/TE4/NOD": []int32{1, 2, 3, 5}},
		"TR3/NOD: has 6 entries for 3 cells":       {state + "/MAI/TR3/NOD@NBR": 3},
		"TR3/FAM: has 1 values, not 2":             {state + "/MAI/TR3/FAM": []int32{0}},
		"gives cells by their faces alone": {state + "/MAI/TE4/NOD": nil,
			state + "/MAI/TE4/DES": []int32{1, 2, 3, 4}},
		"has 3 tuples for 2 of MAI.TR3": {"/CHA/k/0/MAI.TR3" + all: []int32{1, 2, 3}},
	} {
		_, err := formats.Read(modern.With(changes).Write(t))
		hdf5test.Refuses(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	seeds := []tree{modern, old, modern.With(old)}
	for i := range seeds {
		f.Add(uint8(i), []byte{5, 6, 1, 2})
	}
	f.Fuzz(func(t *testing.T, seed uint8, script []byte) {
		hdf5test.Exercise(open(t, seeds[int(seed)%len(seeds)].Damage(script), ""))
	})
}

func TestFamiliesFiledUnderTheOtherKind(t *testing.T) {
	m := testenv.Must(formats.Read(testenv.Fixture(t, "faults/positive-families.med")))
	hdf5test.Expect(t, m, "triangle[0 1 2] triangle[0 2 3]", "groups: rubber 2d[1], steel 2d[0]")
	if !slices.Equal(m.Entities, []int32{1, 2}) {
		t.Errorf("the entities are %v", m.Entities)
	}
	// A family of the right kind comes first, and one of nodes may be negative.
	both := modern.With(tree{
		"/CHA": nil, state + "/NOE/FAM": []int32{0, 1, 0, -2}, state + "/MAI/TE4/FAM": []int32{1},
		"/FAS/m/ELEME/d@NUM": 1, "/FAS/m/ELEME/d/GRO/NOM": names("own"),
	})
	hdf5test.Expect(t, testenv.Must(formats.Read(both.Write(t))), "triangle[0 1 2] triangle[1 2 3] tetra[0 2 1 3]",
		"groups: a b 2d[0 1], own 3d[2], pièce 2d[1], a b points[3], tips points[1]")
}
