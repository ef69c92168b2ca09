package ply

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// A role is what a property means to the mesh.
type role int

const (
	attribute role = iota
	coordinate
	corners
	// strip is a list of triangle strips, with -1 between them.
	strip
	endpoint
)

func (e *element) role(p property) role {
	indices := p.isList() && (p.name == "vertex_indices" || p.name == "vertex_index")
	switch {
	case e.name == "vertex" && !p.isList() && (p.name == "x" || p.name == "y" || p.name == "z"):
		return coordinate
	case e.name == "face" && indices:
		return corners
	case e.name == "tristrips" && indices:
		return strip
	case e.name == "edge" && !p.isList() && (p.name == "vertex1" || p.name == "vertex2"):
		return endpoint
	}
	return attribute
}

// with returns the properties that have a role.
func (e *element) with(use role) []property {
	return slices.DeleteFunc(slices.Clone(e.properties), func(p property) bool { return e.role(p) != use })
}

// list returns the items of record i.
func (p *property) list(i int) []float64 {
	if i == 0 {
		return p.values[:p.ends[0]]
	}
	return p.values[p.ends[i-1]:p.ends[i]]
}

// A builder makes a mesh of the elements.
type builder struct {
	*mesh.Mesh
	nodes      []int32
	valueLimit int64
}

// A span is an element whose records are the cells from first on.
type span struct {
	*element
	first int
}

func (b *builder) build(elements []element, points int) error {
	if err := b.addPoints(&elements[points]); err != nil {
		return err
	}
	var spans []span
	for i := range elements {
		e, first := &elements[i], b.NumCells()
		faces, strips, ends := e.with(corners), e.with(strip), e.with(endpoint)
		switch {
		case i == points || e.count == 0:
		case len(faces) == 1:
			for k := range faces[0].ends {
				b.addCell(faces[0].list(k)...)
			}
			spans = append(spans, span{e, first})
		case len(ends) == 2:
			for k := range ends[0].values {
				b.addCell(ends[0].values[k], ends[1].values[k])
			}
			spans = append(spans, span{e, first})
		case len(strips) == 1:
			for k := range strips[0].ends {
				b.addStrips(strips[0].list(k))
			}
			b.drop(e, e.with(attribute)...)
		case e.name == "face":
			return errors.New("the face element needs one list named vertex_indices")
		default:
			b.Notes = append(b.Notes, fmt.Sprintf("the element %q is not kept", e.name))
		}
	}
	return b.addCellFields(spans)
}

func (b *builder) addPoints(e *element) error {
	axes := e.with(coordinate)
	if len(axes) < 2 {
		return errors.New("the vertex element needs the properties x and y")
	}
	b.Points = make([]float64, 3*e.count)
	for _, p := range axes {
		axis := strings.Index("xyz", p.name)
		for i, x := range p.values {
			b.Points[3*i+axis] = x
		}
	}
	b.PointFields = b.fields(e)
	return nil
}

func (b *builder) addCell(nodes ...float64) {
	b.nodes = b.nodes[:0]
	for _, node := range nodes {
		b.nodes = append(b.nodes, int32(node))
	}
	b.AddCell(source.FaceType(len(nodes)), b.nodes...)
}

// addStrips turns every other triangle of a strip, so that all are wound alike.
func (b *builder) addStrips(nodes []float64) {
	length := 0
	for i, node := range nodes {
		length++
		if node < 0 {
			length = 0
		} else if length >= 3 {
			b.addCell(nodes[i-1-length%2], nodes[i-2+length%2], node)
		}
	}
}

// fields makes a field of each attribute. A list gives the components, if all its records are of one length.
func (b *builder) fields(e *element) (fields []mesh.Field) {
	for _, p := range e.with(attribute) {
		f := mesh.Field{Name: p.name, Components: 1, Values: p.values, Type: p.item.name()}
		if p.isList() {
			f.Components = len(p.values) / max(len(p.ends), 1)
			if !p.allOfLength(f.Components) {
				b.drop(e, p)
				continue
			}
		}
		if !p.item.real {
			f.Values, f.Ints = nil, make([]int64, len(p.values))
			for i, x := range p.values {
				f.Ints[i] = int64(x)
			}
		}
		fields = append(fields, f)
	}
	return fields
}

func (p *property) allOfLength(n int) bool {
	for i := range p.ends {
		if len(p.list(i)) != n {
			return false
		}
	}
	return 0 < n && n <= limits.MaxComponents
}

func (b *builder) drop(e *element, properties ...property) {
	for _, p := range properties {
		b.Notes = append(b.Notes, fmt.Sprintf("the property %q of the element %q is not kept", p.name, e.name))
	}
}

// addCellFields joins the fields of faces and edges by name. One that only some cells have is NaN on the rest.
func (b *builder) addCellFields(spans []span) error {
	if len(spans) == 1 && int(spans[0].count) == b.NumCells() {
		b.CellFields = b.fields(spans[0].element)
		return nil
	}
	position, total := map[string]int{}, 0
	for _, s := range spans {
		for _, f := range b.fields(s.element) {
			key, size := fmt.Sprint(f.Components, " ", f.Name), f.Components*b.NumCells()
			if _, ok := position[key]; !ok {
				total += size
				if err := limits.AtMost("field values", total, b.valueLimit); err != nil {
					return err
				}
				position[key] = len(b.CellFields)
				blank := slices.Repeat([]float64{math.NaN()}, size)
				b.CellFields = append(b.CellFields, mesh.Field{Name: f.Name, Components: f.Components, Values: blank})
			}
			joined := b.CellFields[position[key]].Values[s.first*f.Components:]
			for i := range f.Len() * f.Components {
				joined[i] = f.At(i/f.Components, i%f.Components)
			}
		}
	}
	return nil
}
