package adjacency_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestWindingAtRandomIsNoFlaw(t *testing.T) {
	for seed := range uint64(4) {
		for dim, fillings := range map[int][]filling{2: squares, 3: cubes} {
			m := jumble(random.New(seed), dim, fillings)
			m.AddCell(m.Types[0], m.Cell(0)...)
			m.Faces[m.NumCells()-1] = m.Faces[0]
			if v := adjacency.Top(m).Validity(); v.Notes != nil || !slices.Equal(v.Signs, element.Signs(m)) {
				t.Errorf("seed %d in dimension %d: %q", seed, dim, v.Notes)
			}
		}
	}
}

// The cells that a moved point turns inside out are the folded ones, however the file winds them afterwards.
func TestFoldsDoNotDependOnTheWinding(t *testing.T) {
	rng := random.New(1)
	for _, kind := range []mesh.CellType{mesh.Line, mesh.Triangle, mesh.Tetra} {
		sound := shapes.Tiled(kind, 4)
		m := shapes.Move(sound, func(p point) point {
			if p[0] == 0.5 && (kind == mesh.Line || p[1] == 0.5) {
				p[0] += 0.4
			}
			return p
		})
		before, after := element.Signs(sound), element.Signs(m)
		want := make([]adjacency.Flaw, m.NumCells())
		for c := range want {
			if after[c] != before[c] {
				want[c] = adjacency.Folded
			}
		}
		for name, chosen := range map[string]func(int) bool{
			"as it is": func(int) bool { return false }, "mirrored": func(int) bool { return true },
			"at random":    func(c int) bool { return random.New(uint64(c)).IntN(2) == 0 },
			"all positive": func(c int) bool { return after[c] < 0 },
		} {
			wound := shapes.Renumber(rng, edit.Rewind(m, chosen))
			v := adjacency.Top(wound).Neighbors().Validity()
			if !slices.Equal(v.Flaws, want) || len(v.Notes) != 1 {
				t.Errorf("%v %s: the flaws are %d, want %d", kind, name, v.Flaws, want)
			}
			mended := edit.Rewind(wound, func(c int) bool { return v.Signs[c] < 0 })
			for c, sign := range element.Signs(mended) {
				if (sign < 0) != (want[c] == adjacency.Folded) {
					t.Errorf("%v %s: cell %d gets the sign %d", kind, name, c, sign)
				}
			}
		}
	}
}

// In a thin layer on a curved wall, the corners of a sound cell may run against the cell itself.
func TestACurvedCellIsNotFoldedByItsCorners(t *testing.T) {
	m, kind := new(mesh.Mesh), shapes.Type("triangle6")
	for _, p := range []point{
		{-1, 0}, {1, 0}, {0, 0.1}, {0, 0}, {0.5, 0.05}, {-0.5, 0.05}, {0, -2}, {-0.5, -1}, {0.5, -1},
	} {
		m.Points = append(m.Points, p[0], p[1]+0.4*p[0]*p[0], 0)
	}
	m.AddCell(kind, 0, 1, 2, 3, 4, 5)
	m.AddCell(kind, 1, 0, 6, 3, 7, 8)
	if v := adjacency.Top(m).Neighbors().Validity(); v.Notes != nil || !slices.Equal(v.Signs, []int8{1, 1}) {
		t.Errorf("the signs are %v, with the notes %q", v.Signs, v.Notes)
	}
	total := testenv.Must(field.On(m).Flux(t.Context(), "[x, y]", nil))
	if near(t, "the flux", total.Value[0], 2*2.1); total.Notes != nil {
		t.Errorf("the notes are %q", total.Notes)
	}
}
