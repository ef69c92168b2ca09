package adjacency_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
)

func sizeOf(r *adjacency.Region) (size float64) {
	for _, c := range r.Cells {
		size += vec.Norm(element.Size(r.Mesh, int(c)))
	}
	return size
}

// box returns one hexahedron, or n³ of them, between two corners.
func box(n int, low, high point) *mesh.Mesh {
	return shapes.Move(shapes.Tiled(mesh.Hexahedron, n), func(p point) point {
		for d := range p {
			p[d] = low[d] + p[d]*(high[d]-low[d])
		}
		return p
	})
}

func TestSkins(t *testing.T) {
	cube := box(1, point{}, point{1, 1, 1})
	twice := shapes.Union(cube)
	twice.AddCell(mesh.Hexahedron, cube.Cell(0)...)
	sheet := shapes.Tiled(mesh.Quad, 1)
	leaning := shapes.Move(sheet, func(p point) point { return point{0.8 * p[0], p[1], 0.6 * p[0]} })
	on := func(n int, high point) *mesh.Mesh { return shapes.Union(cube, box(n, point{0, 0, 1}, high)) }
	for name, c := range map[string]struct {
		m               *mesh.Mesh
		boundary, seams float64
		note            string
	}{
		"touching cubes":        {on(1, point{1, 1, 2}), 10, 2, "touch"},
		"hanging nodes":         {on(3, point{1, 1, 2}), 10, 2, "touch"},
		"a face half covered":   {on(1, point{0.5, 1, 2}), 10, 0, ""},
		"a face nearly covered": {on(1, point{0.99, 1, 2}), 6 + 5.96, 0, ""},
		"a film on a cube":      {on(1, point{1, 1, 1 + 0x1p-23}), 6 + 0x1p-21, 2, "touch"},
		"cubes in one place":    {shapes.Union(cube, cube), 12, 0, "overlap"},
		"a cell listed twice":   {twice, 0, 0, "overlap"},
		"thin layers":           {box(3, point{}, point{1, 1, 1e-7}), 2 + 4e-7, 0, ""},
		"sheets at an angle":    {shapes.Union(sheet, leaning), 6, 2, "touch"},
		"sheets in one place":   {shapes.Union(leaning, leaning), 8, 0, "overlap"},
	} {
		skin := adjacency.Top(c.m).Skin()
		near(t, name+": the boundary", sizeOf(skin.Outer), c.boundary)
		near(t, name+": the seams", sizeOf(skin.Seams), c.seams)
		if len(skin.Notes) != min(len(c.note), 1) || !strings.Contains(fmt.Sprint(skin.Notes), c.note) {
			t.Errorf("%s: the notes are %q", name, skin.Notes)
		}
	}
}

func TestSmallFacesOnAPolygonAreSeams(t *testing.T) {
	m := box(2, point{0, 0, 1}, point{1, 1, 2})
	first := int32(m.NumPoints())
	// A pyramid hangs under the cubes. Its base has a fifth corner on one side.
	m.Points = append(m.Points, 0, 0, 1, 0.3, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 0, 0, 0)
	base, apex := []int32{first, first + 1, first + 2, first + 3, first + 4}, first+5
	faces := [][]int32{base}
	for i, p := range base {
		faces = append(faces, []int32{base[(i+1)%5], p, apex})
	}
	m.Faces = map[int][][]int32{m.NumCells(): faces}
	m.AddCell(mesh.Polyhedron, append(base, apex)...)
	near(t, "the seams", sizeOf(adjacency.Top(m).Skin().Seams), 2)
}

func TestNeighborsShareTheirFacets(t *testing.T) {
	for seed := range uint64(5) {
		m := jumble(random.New(seed), 3, cubes)
		r := adjacency.Top(m)
		sorted := func(cell int32, k int) string {
			return fmt.Sprint(slices.Sorted(slices.Values(adjacency.AppendFacet(nil, m, cell, k))))
		}
		neighbors, holders := r.Neighbors(), map[string][]int32{}
		for i, c := range r.Cells {
			for k := range neighbors.Of(i) {
				holders[sorted(c, k)] = append(holders[sorted(c, k)], c)
			}
		}
		var free []adjacency.Facet
		for i, c := range r.Cells {
			for k, got := range neighbors.Of(i) {
				want := int32(adjacency.Open)
				if cells := holders[sorted(c, k)]; len(adjacency.AppendFacet(nil, m, c, k)) < 3 {
					want = adjacency.Collapsed
				} else if len(cells) == 2 {
					want = cells[0] + cells[1] - c
				} else {
					free = append(free, adjacency.Facet{Cell: c, Index: int32(k)})
				}
				if got != want {
					t.Fatalf("seed %d: across facet %d of cell %d lies %d, want %d", seed, k, c, got, want)
				}
			}
		}
		if !slices.Equal(r.FreeFacets(), free) {
			t.Errorf("seed %d: the free facets are %v, want %v", seed, r.FreeFacets(), free)
		}
	}
}

func TestPiecesAndBranches(t *testing.T) {
	m := shapes.Union(shapes.Plate(1, 1), shapes.Icosphere(0), shapes.Plate(1, 1))
	if piece, count := adjacency.Top(m).Neighbors().Pieces(); count != 3 || piece[21] != 1 || piece[22] != 2 {
		t.Errorf("the %d pieces are %v", count, piece)
	}
	book := &mesh.Mesh{Points: make([]float64, 15)}
	for page := range int32(3) {
		book.AddCell(mesh.Triangle, 0, 1, 2+page)
	}
	want := []int32{adjacency.Branching, adjacency.Open, adjacency.Open}
	if got := adjacency.Top(book).Neighbors().Of(1); !slices.Equal(got, want) {
		t.Errorf("a page has the neighbours %v", got)
	}
}

// Geometry orients the outer facets of a material. Its inner ones must follow them, however the file winds those.
func TestInnerFacetsFollowTheirNeighbors(t *testing.T) {
	whole := shapes.Tiled(mesh.Hexahedron, 2)
	skin := adjacency.New(whole, 3, []int32{0, 1}).Boundary()
	for _, c := range skin.Cells {
		slices.Reverse(skin.Mesh.Cell(int(c)))
	}
	if o := skin.Orient(); o.Against != len(skin.Cells) || o.Chosen {
		t.Errorf("of %d facets that face inward: %+v", len(skin.Cells), o)
	}
	near(t, "what they enclose", skin.Enclosed(nil), 3.0/4)
}

func TestTheBoundaryOfABoundaryIsEmpty(t *testing.T) {
	for seed := range uint64(3) {
		r := adjacency.Top(jumble(random.New(seed), 3, cubes))
		r.Orient()
		if faces := r.Chain(); len(faces.Cells) == 0 || len(faces.Chain().Cells) > 0 {
			t.Errorf("seed %d: %d faces end in %d edges", seed, len(faces.Cells), len(faces.Chain().Cells))
		}
	}
	if !adjacency.Top(shapes.Moebius(6, 2)).Orient().Incoherent {
		t.Error("a Möbius strip has an orientation")
	}
}

func TestAGroupOfTheFileComesFirst(t *testing.T) {
	m := shapes.Plate(1, 1)
	m.Groups = []mesh.Group{{Name: "boundary", Dimension: 2, Cells: []int32{0}}}
	if with, _ := adjacency.WithGroups(m, "boundary", "other"); with != m {
		t.Errorf("the groups are %v", with.Groups)
	}
	with, _ := adjacency.WithGroups(m, "boundary", "seams")
	if err := with.Validate(); err != nil || len(with.Groups) != 2 || len(m.Groups) != 1 || m.NumCells() != 2 {
		t.Errorf("the groups are %v and were %v: %v", with.Groups, m.Groups, err)
	}
}

func BenchmarkSkin(b *testing.B) {
	const n = 101
	m := &mesh.Mesh{}
	for p := range int32(n * n * n) {
		i, j, k := p%n, p/n%n, p/n/n
		m.Points = append(m.Points, float64(i), float64(j), float64(k))
		if q := p + n*n; max(i, j, k) < n-1 {
			m.AddCell(mesh.Hexahedron, p, p+1, p+n+1, p+n, q, q+1, q+n+1, q+n)
		}
	}
	for b.Loop() {
		adjacency.Top(m).Skin()
	}
}
