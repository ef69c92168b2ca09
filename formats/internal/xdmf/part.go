package xdmf

import (
	"cmp"
	"encoding/xml"
	"errors"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// A part is the grids that share some points, in the course of becoming one mesh.
type part struct {
	*mesh.Mesh
	store  *store
	name   string
	layers map[string]*layer
	// seen holds the attributes of points that have been read, since every grid may list them.
	seen                         map[string]bool
	onPoints, onCells, onCorners []assemble.Patch
}

// A layer is the cells of one Topology.
type layer struct {
	// Mesh has the cells, and rows gives their places in the part.
	*mesh.Mesh
	rows []int32
	// n is the file's number of cells. Where some were split, parents gives the file's cell for each.
	n       int
	parents []int32
}

func newPart(s *store, name string, points []float64) *part {
	return &part{
		Mesh: &mesh.Mesh{Points: points}, store: s, name: name, layers: map[string]*layer{}, seen: map[string]bool{},
	}
}

// add lays a grid over the part. An attribute that cannot be read here is left out with a note.
func (p *part) add(g *element) error {
	known := len(p.layers)
	l, err := p.layer(g.one("Topology"))
	if err != nil {
		return err
	}
	for _, e := range g.all("Attribute") {
		mayBeTags := known > 0 && len(p.layers) > known && e.title() == g.title()
		if !mayBeTags && !vtkcell.MayShape(e.title()) && p.store.unwanted.Has(e.title()) {
			continue
		}
		cellFields := len(p.onCells)
		err := p.addAttribute(l, e)
		if errors.Is(err, errors.ErrUnsupported) && p.store.budget >= 0 && !errors.Is(err, hdf5.ErrNoLibrary) {
			assemble.Notef(p.Mesh, "attribute %q is left out: %v", e.title(), err)
		} else if err != nil {
			return err
		} else if mayBeTags && len(p.onCells) > cellFields {
			// FEniCS writes tags as a further grid with cells of its own, named like its attribute.
			if tags := p.onCells[cellFields]; tags.Components == 1 {
				assemble.AddTags(p.Mesh, tags.Name, l.rows, tags.Ints)
			}
		}
	}
	for _, e := range g.all("Set") {
		if err := p.addSet(l, e); err != nil {
			return err
		}
	}
	for _, e := range g.all("Information") {
		p.addGroupTable(e)
	}
	return nil
}

func (p *part) layer(e *element) (*layer, error) {
	l := &layer{Mesh: &mesh.Mesh{Points: p.Points}}
	if e == nil {
		return l, nil
	} else if known := p.layers[identity(e)]; known != nil {
		return known, nil
	}
	cells, err := p.store.readCells(e, p.NumPoints())
	if err = cmp.Or(err, p.store.spend(e, p.NumCells())); err != nil {
		return nil, err
	}
	l.n = len(cells.Types)
	if slices.Contains(cells.Types, vtkcell.PolyVertex) || slices.Contains(cells.Types, vtkcell.PolyLine) {
		l.CellFields = []mesh.Field{vtkcell.NewArray("", 1, assemble.Range(0, l.n)).Field()}
	}
	if err := vtkcell.Decode(l.Mesh, cells, vtkcell.Order{}); err != nil {
		return nil, e.errorf("%w", err)
	} else if err := limits.Count("cell nodes", len(p.Nodes)+len(l.Nodes)); err != nil {
		return nil, e.errorf("%w", err)
	}
	if l.CellFields != nil {
		l.parents, _ = array{ints: l.CellFields[0].Ints}.indices(e)
	}
	l.rows, p.layers[identity(e)] = assemble.Overlay(p.Mesh, l.Mesh), l
	p.Notes = append(p.Notes, l.Notes...)
	return l, nil
}

func (p *part) addAttribute(l *layer, e *element) error {
	center := e.keyword("node", "Center")
	if e.keyword("", "ItemType") == "finiteelementfunction" {
		return p.addFunction(l, e)
	} else if center != "node" && center != "cell" && center != "grid" {
		return source.Unsupportedf("its values are centred on each %s", center)
	} else if center == "node" && p.seen[identity(e)] {
		return nil
	}
	p.seen[identity(e)] = true
	a, err := p.store.child(e)
	if err != nil {
		return err
	}
	n := map[string]int{"node": p.NumPoints(), "cell": l.n, "grid": a.shape[0]}[center]
	if n == 0 && a.len() == 0 {
		return nil
	} else if n == 0 || a.len() == 0 || a.len()%n != 0 || a.len()/n > limits.MaxComponents {
		return e.errorf("has %d values for %d %ss", a.len(), n, center)
	}
	f := declare(a.field(e.title(), a.len()/n), e)
	if l.Dimension() == 2 && isPaddedAtEnd(e, f) {
		f = assemble.Unpadded(p.Mesh, f)
	}
	g, isMask := vtkcell.AsPending(f, center == "cell")
	if isMask && (center == "node" || center == "cell" && l.parents == nil) {
		if g.Cells != nil {
			g.Cells = assemble.Set(submesh.Rows(l.rows, 1, g.Cells))
		}
		p.Groups = append(p.Groups, g)
		return nil
	}
	switch center {
	case "node":
		p.onPoints = append(p.onPoints, assemble.Patch{Field: f})
	case "cell":
		p.addCellField(l, f)
	default:
		assemble.AddGlobal(p.Mesh, f)
	}
	return nil
}

// isPaddedAtEnd reports whether an attribute is a function of DOLFINx, and not of its early releases, which put
// a 2×2 tensor in its place. Those name XInclude by http, and never have an xz.
func isPaddedAtEnd(e *element, f mesh.Field) bool {
	items := e.all("DataItem")
	if f.Components != 9 || len(items) != 1 {
		return false
	}
	if _, dataset, _ := heavyData(items[0]); !strings.HasPrefix(dataset, "/Function/") {
		return false
	}
	for i := range f.Len() {
		if f.At(i, 2) != 0 {
			return true
		}
	}
	return slices.ContainsFunc(e.doc.root.all("Xdmf"), func(top *element) bool {
		return strings.HasPrefix(top.Attribute("xi"), "https:")
	})
}

// declare gives a field the role that its AttributeType states, and a symmetric tensor the labels of XDMF's order.
func declare(f mesh.Field, e *element) mesh.Field {
	kind := e.keyword("", "AttributeType", "Type")
	switch {
	case e.keyword("", "Center") == "grid" && kind != "tensor6":
		return f
	case kind == "vector" && f.Components <= 3:
		return vtkcell.Declare(f, vtkcell.VectorRole)
	case kind == "tensor" && (f.Components == 4 || f.Components == 9):
		return vtkcell.Declare(f, vtkcell.TensorRole)
	case kind == "tensor6" && f.Components == 6:
		f.Labels = fields.XDMFOrder
		return vtkcell.Declare(f, vtkcell.TensorRole)
	case kind == "globalid" && f.Components == 1:
		return vtkcell.Declare(f, vtkcell.GlobalIDRole)
	}
	return f
}

func (p *part) addCellField(l *layer, f mesh.Field) {
	if l.parents != nil {
		f = submesh.Field(f, l.parents)
	}
	p.onCells = append(p.onCells, assemble.Patch{Field: f, Rows: l.rows})
}

// addSet makes a group of a Set of points or cells.
func (p *part) addSet(l *layer, e *element) error {
	kind := e.keyword("", "SetType", "Type")
	if kind != "node" && kind != "cell" || e.one("Attribute") != nil {
		assemble.Notef(p.Mesh, "of set %q, any faces, edges and attributes are left out", e.title())
	}
	n, known := map[string]int{"node": p.NumPoints(), "cell": l.n}[kind]
	if !known {
		return nil
	}
	a, err := p.store.child(e)
	if err != nil {
		return err
	}
	members, err := a.indices(e)
	members = assemble.Set(members)
	if err != nil {
		return err
	} else if len(members) > 0 && int(members[len(members)-1]) >= n {
		return e.errorf("names the %s %d, but there are %d, counted from 0", kind, members[len(members)-1], n)
	} else if kind == "node" {
		p.Groups = append(p.Groups, mesh.Group{Name: e.title(), Points: members})
		return nil
	}
	var cells []int32
	if l.parents == nil {
		cells = submesh.Rows(l.rows, 1, members)
	}
	for c, parent := range l.parents {
		if _, found := slices.BinarySearch(members, parent); found {
			cells = append(cells, l.rows[c])
		}
	}
	assemble.AddGroup(p.Mesh, e.title(), 0, cells)
	return p.store.spend(e, len(l.parents))
}

// addGroupTable reads what [vtkcell.Restore] needs to know of each group, from meshio's table of names and tags.
func (p *part) addGroupTable(e *element) {
	var table struct {
		Rows []struct {
			Array     string `xml:"array,attr"`
			Dimension int64  `xml:"dim,attr"`
			Tag       int64  `xml:"tag,attr"`
			Number    int64  `xml:",chardata"`
		} `xml:"map"`
	}
	if xml.Unmarshal(e.Text, &table) != nil {
		return // Information may hold anything.
	}
	for _, row := range table.Rows {
		if row.Array != "" {
			values := []int64{row.Dimension, row.Tag, row.Number}
			assemble.AddGlobal(p.Mesh, mesh.Field{Name: row.Array, Components: 1, Ints: values})
		}
	}
}

func (p *part) finish() error {
	if err := assemble.SetFields(p.Mesh, p.onPoints, p.onCells, p.onCorners); err != nil {
		return err
	}
	vtkcell.Restore(p.Mesh)
	return nil
}
