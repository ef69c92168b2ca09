package cgns

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func lastStep(ctx context.Context, f *source.File) (*mesh.Mesh, error) {
	s, err := Open(ctx, f, "")
	if err != nil {
		return nil, err
	}
	return s.Step(s.Len() - 1)
}

var last = readtest.Reader(func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	f, err := source.FromReader(ctx, bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	m, err := lastStep(ctx, f)
	if err != nil {
		return nil, err
	}
	return m, m.Validate()
})

func array(name string, data any) made { return n(name+":DataArray", data) }
func at(location string) made          { return n("GridLocation", location) }

func grid(name string, shape []int, axes ...reals) made {
	g := n(name+":GridCoordinates", nil)
	for k, values := range axes {
		g.children = append(g.children, array("Coordinate"+"XYZ"[k:k+1], values).shaped(shape...))
	}
	return g
}

func indexRange(name string, ends ...int32) made {
	return n(name+":IndexRange", ends).shaped(len(ends)/2, 2)
}

func pointers(name string, names ...string) made {
	return array(name, fmt.Sprintf("%-32s%-32s", names[0], names[1])).shaped(32, 2)
}

// blocks is two structured squares. The second is turned by a right angle, and meets the first to single precision.
func blocks(donor ...int32) made {
	square := func(name string, children ...made) made {
		return n(name+":Zone", ints{2, 2, 1, 1, 0, 0}, append(children, n("ZoneType", "Structured"))...).shaped(2, 3)
	}
	shape := []int{2, 2}
	velocity := func(name string, u float64) made {
		return n(name+":FlowSolution", nil, at("CellCenter"), n("Rind", ints{1, 0, 0, 0}),
			array("VelocityX", reals{-1, u}).shaped(2, 1), array("VelocityY", reals{-1, 2 * u}).shaped(2, 1))
	}
	return n("Base:CGNSBase", ints{2, 2},
		n("Time:BaseIterativeData", ints{2}, array("TimeValues", reals{0.5, 2})),
		square("left", grid("GridCoordinates", shape, reals{0, 1, 0, 1}, reals{0, 0, 1, 1}),
			grid("Moved", shape, reals{-1, 1, -1, 1}, reals{0, 0, 1, 1}), velocity("late", 3), velocity("early", 1),
			n("Steps:ZoneIterativeData", nil, pointers("FlowSolutionPointers", "early", "late"),
				pointers("GridCoordinatesPointers", "GridCoordinates", "Moved")),
			n("ZoneBC", nil, n("in:BC", "BCInflow", indexRange("PointRange", 1, 2, 1, 1), n("FamilyName", "ends"))),
			n("ZoneGridConnectivity", nil, n("to right:GridConnectivity1to1", "right",
				made{name: "Transform", label: `"int[IndexDimension]"`, data: ints{-2, 1}},
				indexRange("PointRange", 2, 1, 2, 2), indexRange("PointRangeDonor", donor...)))),
		square("right", grid("GridCoordinates", shape, reals{2, 2, 1, 1 + 1e-7}, reals{0, 1, 0, 1}),
			velocity("at2", 4), velocity("at1", 2), n("FamilyName", "air"),
			n("ZoneBC", nil, n("out:BC", "BCOutflow", at("JFaceCenter"), indexRange("PointRange", 1, 1, 1, 1),
				n("FamilyName", "ends")))))
}

func TestStructuredZonesInTime(t *testing.T) {
	data := string(asADF(3.3, blocks(1, 2, 2, 2)))
	last.Gives(t, data, `points [-1 0 0 1 0 0 -1 1 0 1 1 0 2 0 0 2 1 0]
quad [0 1 3 2]
quad [4 5 3 1]
line [0 2]
line [4 5]
group "left" 2 0 [0]
group "right" 2 0 [1]
group "air" 2 0 [1]
group "in" 1 0 [2]
group "ends" 1 0 [2 3]
group "out" 1 0 [3]
cell field "Velocity" 3 [3 6 0 4 8 0 NaN NaN NaN NaN NaN NaN]`)
	last.Stops(t, data)
	periodic := testenv.Must(last(t.Context(), asADF(3.3, blocks(1, 1, 2, 1))))
	if readtest.Notes(t, periodic, "two sides lie apart"); periodic.NumPoints() != 8 {
		t.Errorf("the sides of a periodic connection are joined")
	}
	_, err := last(t.Context(), asADF(3.3, blocks(1, 2, 3, 2)))
	if err == nil || !strings.Contains(err.Error(), "to right/PointRangeDonor: the index [3 2] lies outside") {
		t.Errorf("got %v", err)
	}
}

func elements(name string, kind, first, end int32, entries ints, more ...made) made {
	return n(name+":Elements", ints{kind, 0},
		append(more, n("ElementRange:IndexRange", ints{first, end}), array("ElementConnectivity", entries))...)
}

var apexes = grid("GridCoordinates", nil, reals{0, 1, 0, 0, 0}, reals{0, 0, 1, 0, 0}, reals{0, 0, 0, 1, -2})

// twins is two tetrahedra on the triangle 1 2 3. Element 2 is a face of the upper one.
func twins(coordinates made, sections ...made) made {
	return n("Base:CGNSBase", ints{3, 3}, n("zone:Zone", ints{5, 2, 0}, append(sections,
		n("ZoneType", "Unstructured"), coordinates,
		n("ZoneBC", nil, n("slope:BC", "BCWall", at("FaceCenter"), n("PointList:IndexArray", ints{2}).shaped(1, 1))),
		n("cells:FlowSolution", nil, at("CellCenter"), array("Density", reals{7, 8})),
		n("wall:ZoneSubRegion", ints{2}, n("BCRegionName:Descriptor", "slope"), at("FaceCenter"),
			array("Density", reals{9})))...).shaped(1, 3))
}

var (
	counted = ints{3, 1, 3, 2, 3, 2, 3, 4, 3, 1, 2, 4, 3, 1, 4, 3, 3, 3, 2, 5, 3, 2, 1, 5, 3, 1, 3, 5}
	loops   = ints{1, 3, 2, 2, 3, 4, 1, 2, 4, 1, 4, 3, 3, 2, 5, 2, 1, 5, 1, 3, 5}
	ofLoops = array("ElementStartOffset", ints{0, 3, 6, 9, 12, 15, 18, 21})
	mixed   = elements("all", 20, 1, 3, ints{10, 1, 2, 3, 4, 5, 2, 3, 4, 10, 1, 3, 2, 5})

	allTwins = map[string][]byte{
		"mixed": asADF(3.3, twins(apexes, mixed)),
		"polyhedra of version 3": asADF(3.3, twins(apexes, elements("faces", 22, 1, 7, counted),
			elements("solids", 23, 8, 9, ints{4, 1, 2, 3, 4, 4, -1, 5, 6, 7}))),
		"polyhedra without signs": asADF(4.2, twins(apexes, elements("faces", 22, 1, 7, loops, ofLoops),
			elements("solids", 23, 8, 9, ints{1, 2, 3, 4, 1, 5, 6, 7}, array("ElementStartOffset", ints{0, 4, 8})))),
		"faces with parents": asADF(4.2, twins(apexes, elements("faces", 22, 1, 7, loops, ofLoops,
			array("ParentElements", ints{8, 8, 8, 8, 9, 9, 9, 9, 0, 0, 0, 0, 0, 0}).shaped(7, 2)))),
	}
)

func checkTwins(t *testing.T, name string, m *mesh.Mesh) {
	t.Helper()
	var got []float64
	for _, c := range slices.Concat(readtest.Members(m, "zone"), readtest.Members(m, "slope")) {
		got = append(got, float64(m.Types[c]), element.Size(m, int(c))[0], readtest.Field(t, m, "Density").Values[c])
	}
	tetra, triangle := float64(mesh.Tetra), float64(mesh.Triangle)
	readtest.Near(t, name, got, []float64{tetra, 1. / 6, 7, tetra, 1. / 3, 8, triangle, 0.5, 9}, 1e-15)
}

func TestUnstructuredZones(t *testing.T) {
	for name, data := range allTwins {
		m, err := last(t.Context(), data)
		if err != nil {
			t.Fatal(name, err)
		}
		checkTwins(t, name, m)
		for size := 0; size < len(data); size += 97 {
			if _, err := last(t.Context(), data[:size]); err == nil {
				t.Fatalf("%s, cut to %d bytes, is read", name, size)
			}
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	one := ints{10, 1, 2, 3, 4, 5, 2, 3, 4}
	for want, section := range map[string]made{
		"/Base/zone/e: an element names node 6, but there are 5": elements("e", 10, 1, 1, ints{1, 2, 3, 6}),
		"too short for 2000000000 elements":                      elements("e", 10, 1, 2e9, ints{1, 2, 3, 4}),
		"elements of the type 1 are not read":                    elements("e", 1, 1, 1, ints{1}),
		"PointList: it names element 2, which no section has":    elements("e", 10, 1, 1, ints{1, 2, 3, 4}),
		"Density: it has 2 values, where its zone needs 1":       elements("e", 20, 1, 2, one),
		"the face 1, which is in no NGON_n section":              elements("e", 23, 1, 1, ints{1, 1}),
		"links that lead to links":                               n("e", link(">/Base/zone/e")),
	} {
		_, err := last(t.Context(), asADF(3.3, twins(apexes, section)))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestLinksStayWithinTheFolder(t *testing.T) {
	linking := func(file string) string {
		return string(asADF(3.3, twins(n("GridCoordinates", link(file+">/Base/zone/GridCoordinates")), mixed)))
	}
	dir := readtest.Folder(t, map[string]string{
		"grid.cgns": string(allTwins["mixed"]), "a.cgns": linking("grid.cgns"), "run/b.cgns": linking("../grid.cgns"),
	})
	m := testenv.Must(lastStep(t.Context(), testenv.Must(source.Open(t.Context(), filepath.Join(dir, "a.cgns")))))
	if checkTwins(t, "linked", m); !slices.Equal(m.Sources, []string{filepath.Join(dir, "grid.cgns")}) {
		t.Errorf("the sources are %v", m.Sources)
	}
	_, err := lastStep(t.Context(), testenv.Must(source.Open(t.Context(), filepath.Join(dir, "run", "b.cgns"))))
	if err == nil || !strings.Contains(err.Error(), "leads outside") {
		t.Errorf("got %v", err)
	}
}

func FuzzADF(f *testing.F) {
	seeds := []string{string(asADF(3.3, blocks(1, 2, 2, 2)))}
	for _, data := range allTwins {
		seeds = append(seeds, string(data))
	}
	last.Fuzz(f, seeds...)
}
