package picture

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
)

// magnitude stands for all components of a field together.
const magnitude = -1

// A quantity is one number for each point, or for each cell, taken from a field.
type quantity struct {
	mesh.Field
	onPoints  bool
	component int
}

func (q *quantity) value(i int32) float64 {
	if q.component != magnitude {
		return q.At(int(i), q.component)
	}
	if q.Ints == nil {
		return linalg.Norm(q.Values[int(i)*q.Components:][:q.Components])
	}
	norm := 0.0
	for j := range q.Components {
		norm = math.Hypot(norm, q.At(int(i), j))
	}
	return norm
}

func (q *quantity) title() string {
	switch {
	case q.Components == 1:
		return q.Name
	case q.component == magnitude:
		return "|" + q.Name + "|"
	case q.Labels != nil:
		return q.Name + "[" + q.Labels[q.component] + "]"
	}
	return fmt.Sprintf("%s[%d]", q.Name, q.component)
}

// quantities lists the fields of points, of corners and of cells, each as a whole.
func quantities(m *mesh.Mesh) (all []*quantity) {
	add := func(f mesh.Field, onPoints bool) {
		all = append(all, &quantity{f, onPoints, max(magnitude, 1-f.Components)})
	}
	for _, f := range m.PointFields {
		add(f, true)
	}
	for _, f := range m.CornerFields {
		add(cellMeans(m, f), false)
	}
	for _, f := range m.CellFields {
		add(f, false)
	}
	return all
}

func cellMeans(m *mesh.Mesh, corners mesh.Field) mesh.Field {
	f := corners
	f.Values, f.Ints = make([]float64, m.NumCells()*f.Components), nil
	for c := range m.NumCells() {
		for i := m.Offsets[c]; i < m.Offsets[c+1]; i++ {
			for j := range f.Components {
				f.Values[c*f.Components+j] += corners.At(int(i), j) / float64(len(m.Cell(c)))
			}
		}
	}
	return f
}

func find(all []*quantity, name string) *quantity {
	for _, q := range slices.Backward(all) {
		if q.Name == name {
			return q
		}
	}
	return nil
}

// chooseQuantity understands NAME, NAME[COMPONENT] and "none". It returns nil for a picture in one colour.
func chooseQuantity(m *mesh.Mesh, name string) (*quantity, error) {
	all := quantities(m)
	if name == "" {
		return likeliest(all), nil
	}
	// A complex result has no array under its bare name.
	for _, suffix := range []string{"", "_norm"} {
		if q := find(all, name+suffix); q != nil {
			return q, nil
		}
	}
	if name == "none" {
		return nil, nil
	}
	if open := strings.LastIndex(name, "["); open > 0 && strings.HasSuffix(name, "]") {
		if q := find(all, name[:open]); q != nil {
			return q, q.pick(name[open+1 : len(name)-1])
		}
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("cannot colour by %q: the mesh has no fields", name)
	}
	var names []string
	for _, q := range all {
		names = append(names, q.Name)
	}
	return nil, fmt.Errorf("cannot colour by %q: the fields are %s", name, strings.Join(names, ", "))
}

// pick chooses a component by its label or its index.
func (q *quantity) pick(component string) error {
	if q.component = slices.Index(q.Labels, component); q.component >= 0 {
		return nil
	}
	if j, err := strconv.Atoi(component); err == nil && j >= 0 && j < q.Components {
		q.component = j
		return nil
	}
	known := fmt.Sprintf("0 to %d", q.Components-1)
	if q.Labels != nil {
		known = strings.Join(q.Labels, ", ")
	}
	return fmt.Errorf("cannot colour by component %q of %s: its components are %s", component, q.Name, known)
}

// likeliest prefers the Gauss curvature, then the last result, then the earliest real field.
func likeliest(all []*quantity) *quantity {
	if q := find(all, "gauss_curvature"); q != nil {
		return q
	}
	for _, q := range slices.Backward(all) {
		if name, ok := strings.CutSuffix(q.Name, "_norm"); ok {
			if signed := find(all, name); signed != nil && signed.Components == 1 {
				return signed
			}
			return q
		}
	}
	for _, q := range all {
		if q.Ints == nil {
			return q
		}
	}
	return nil
}

// chooseVectors returns the field to draw as arrows: the one that gives the
// colour if it has three components, or else the last such section. It may be nil.
func chooseVectors(m *mesh.Mesh, colour *quantity) *quantity {
	if colour == nil {
		return nil
	}
	all := quantities(m)
	if own := find(all, strings.TrimSuffix(colour.Name, "_norm")); own != nil && own.Components == 3 && own.Ints == nil {
		return own
	}
	for _, q := range slices.Backward(all) {
		if q.onPoints && q.Components == 3 && find(all, q.Name+"_norm") != nil {
			return q
		}
	}
	return nil
}
