package picture

import (
	"fmt"
	"math"
	"regexp"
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
	// corners is the corner field, if Field has its means on the cells.
	corners *mesh.Field
	// isResult tells that it is a result of the calculus, and not a field of the mesh.
	isResult bool
}

// atCorner is value for an entry of the mesh's Nodes.
func (q *quantity) atCorner(k int32) float64 {
	return (&quantity{Field: *q.corners, component: q.component}).value(k)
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

var resultName = regexp.MustCompile(`(_norm|_re|_im|_index|curvature[12]?|^solid_angle|^cuts)$`)

// quantities lists the fields of points, of corners and of cells, each as a whole.
func quantities(m *mesh.Mesh) (all fields) {
	add := func(f mesh.Field, onPoints bool) {
		all = append(all, &quantity{Field: f, onPoints: onPoints, component: max(magnitude, 1-f.Components)})
	}
	for _, f := range m.PointFields {
		add(f, true)
	}
	for _, f := range m.CornerFields {
		add(cellMeans(m, f), false)
		all[len(all)-1].corners = &f
	}
	for _, f := range m.CellFields {
		add(f, false)
	}
	for _, q := range all {
		q.isResult = resultName.MatchString(q.Name) || all.find(q.Name+"_norm") != nil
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

// pick chooses a component by its label or its index.
func (q *quantity) pick(component string) error {
	q.component = slices.Index(q.Labels, component)
	if q.component >= 0 {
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
