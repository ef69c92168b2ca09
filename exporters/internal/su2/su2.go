// Package su2 writes the native meshes of the flow solver SU2.
package su2

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

type writer struct {
	fit.Notes
	ctx       context.Context
	m         *mesh.Mesh
	dimension int
	// layouts has VTK's number and node order for each linear type, which SU2 shares.
	layouts [mesh.Pyramid + 1]vtkcell.Layout
	zones   []zone
}

// Write adds the mesh at path to set, and returns its notes.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh) (notes []string, err error) {
	w := &writer{Notes: fit.Notes{Format: "SU2"}, ctx: ctx, dimension: m.Dimension()}
	for t := range w.layouts {
		w.layouts[t] = vtkcell.Order{}.Layout(mesh.CellType(t))
	}
	if err := w.fit(m); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return w.List, set.Write(path, w.write)
}

func (w *writer) fit(m *mesh.Mesh) (err error) {
	if w.dimension < 2 {
		return fmt.Errorf("SU2 holds volumes and plane surfaces, and the mesh has the dimension %d", w.dimension)
	}
	for i := 2; i < len(m.Points) && w.dimension == 2; i += 3 {
		if m.Points[i] != m.Points[2] {
			return fmt.Errorf("SU2 holds a surface only if it has one z, and this one has both %v and %v",
				m.Points[2], m.Points[i])
		}
	}
	if w.dimension == 2 && m.Points[2] != 0 {
		w.Addf("a plane SU2 mesh has no z, so z = %v is left out", m.Points[2])
	}
	// Cells below the facets are simply in no zone and no marker, which spares a copy of the mesh.
	holds := func(t mesh.CellType) bool { return t <= mesh.Pyramid || t.Dimension() < w.dimension-1 }
	w.m, err = fit.Cells(&w.Notes, m, holds)
	if err != nil {
		return err
	}
	if w.m.Dimension() < w.dimension {
		return errors.New("SU2 has no polyhedra, and the mesh has no other solids")
	}
	if slices.ContainsFunc(fit.Types(w.m), func(t mesh.CellType) bool { return t.Dimension() < w.dimension-1 }) {
		w.Addf("SU2 has only elements and the facets of markers; cells of lower dimension are left out")
	}
	w.divide()
	w.Unnumbered(m)
	w.Fields("fields", m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields)
	return nil
}

// A printer keeps its earliest error.
type printer struct {
	*writer
	out *bufio.Writer
	err error
}

func (p *printer) keyword(name string, value any) {
	if p.err == nil {
		_, p.err = fmt.Fprintf(p.out, "%s= %v\n", name, value)
	}
}

func (p *printer) table(name string, n int, format func(b []byte, lo, hi int) []byte) {
	p.keyword(name, n)
	if p.err == nil {
		p.err = deck.Rows(p.ctx, p.out, n, format)
	}
}

func (w *writer) write(out *bufio.Writer) error {
	p := printer{writer: w, out: out}
	if len(w.zones) > 1 {
		p.keyword("NZONE", len(w.zones))
	}
	for i, z := range w.zones {
		if len(w.zones) > 1 {
			z.number(w.m)
			p.keyword("IZONE", i+1)
		}
		p.keyword("NDIME", w.dimension)
		p.table("NELEM", len(z.elements), w.cellRows(z.elements, z.numbers, true))
		p.table("NPOIN", len(z.points), w.pointRows(z.points))
		p.keyword("NMARK", len(z.markers))
		for _, k := range z.markers {
			p.keyword("MARKER_TAG", k.name)
			p.table("MARKER_ELEMS", len(k.cells), w.cellRows(k.cells, z.numbers, false))
		}
	}
	return p.err
}

// cellRows formats a type, the numbers of the nodes, and perhaps an index.
func (w *writer) cellRows(cells, numbers []int32, indexed bool) func(b []byte, lo, hi int) []byte {
	return func(b []byte, lo, hi int) []byte {
		for i, c := range cells[lo:hi] {
			layout, nodes := &w.layouts[w.m.Types[c]], w.m.Cell(int(c))
			b = deck.AppendInt(b, int64(layout.Number))
			for k, node := range nodes {
				if layout.Nodes != nil {
					node = nodes[layout.Nodes[k]]
				}
				if numbers != nil {
					node = numbers[node]
				}
				b = deck.AppendInt(append(b, ' '), int64(node))
			}
			if indexed {
				b = deck.AppendInt(append(b, ' '), int64(lo+i))
			}
			b = append(b, '\n')
		}
		return b
	}
}

func (w *writer) pointRows(points []int32) func(b []byte, lo, hi int) []byte {
	return func(b []byte, lo, hi int) []byte {
		for i, p := range points[lo:hi] {
			for _, x := range w.m.Points[3*int(p):][:w.dimension] {
				b = append(strconv.AppendFloat(b, x, 'g', -1, 64), ' ')
			}
			b = append(deck.AppendInt(b, int64(lo+i)), '\n')
		}
		return b
	}
}
