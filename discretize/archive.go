package discretize

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/periodic"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Restored is the content of an archive, in the order of its complex.
type Restored[T bundle.Number] struct {
	*Triangulation
	// Bundle is nil if the archive has neither transports nor bundle-valued
	// cochains, and trivial if it has only the latter.
	Bundle   *bundle.Bundle[T]
	Cochains map[string]bundle.Cochain[T]
}

// Restore builds the complex, bundle and cochains of an archive from [archive.Read],
// and derives absent faces. A real archive may be restored as complex. Without stored
// orientations, top simplices are oriented coherently: positively or outward, where that has a meaning.
// The sides that the archive calls glued are glued again.
func Restore[T bundle.Number](a *archive.Archive) (*Restored[T], error) {
	if a == nil {
		return nil, errors.New("the archive is nil")
	}
	if err := a.Validate(); err != nil {
		return nil, err
	}
	x, index, err := simplicial.New(a.Vertices, a.Simplices)
	if err != nil {
		return nil, err
	}
	rows, n := rowOrder{x, index}, x.Dim()
	t := &Triangulation{Complex: x, Points: a.Points, Mesh: a.Mesh, Node: a.Node, Notes: a.Notes}
	if a.Orientation == nil {
		t.Orientation = naturalOrientation(t)
	} else if t.Orientation, err = arrange(rows, n, "the orientation", a.Orientation, 1); err != nil {
		return nil, err
	}
	if a.Mesh != nil {
		if t.Cell, err = arrange(rows, n, "the list of cells", a.Cell, 1); err != nil {
			return nil, err
		}
	}
	if err := t.Validate(); err != nil {
		return nil, err
	}
	r := &Restored[T]{Triangulation: t, Cochains: map[string]bundle.Cochain[T]{}}
	if r.Bundle, err = restoreBundle[T](rows, a); err != nil {
		return nil, err
	}
	for _, c := range a.Cochains {
		if r.Cochains[c.Name], err = restoreCochain(rows, r.Bundle, c); err != nil {
			return nil, fmt.Errorf("cochain %q: %w", c.Name, err)
		}
	}
	if a.Glued != nil {
		if err := r.glue(a.Glued); err != nil {
			return nil, fmt.Errorf("/glued: %w", err)
		}
	}
	return r, nil
}

// glue replaces the content of r, which is on a cover, by that on the quotient.
func (r *Restored[T]) glue(links []mesh.Link) error {
	if r.Mesh == nil || r.Points == nil {
		return errors.New("gluing needs /mesh and /points")
	}
	matching, err := periodic.Match(r.Mesh, links)
	if err != nil {
		return err
	}
	g, err := matching.Glue(r.realization(), r.Node)
	if err != nil {
		return err
	}
	q, err := periodic.Identify(g, r.Bundle, DefaultTolerance)
	if err != nil {
		return err
	}
	r.Triangulation, r.Bundle = r.quotient(g), q.Below
	for _, name := range slices.Sorted(maps.Keys(r.Cochains)) {
		if r.Cochains[name], err = q.Lower(name, r.Cochains[name], DefaultTolerance, nil); err != nil {
			return err
		}
	}
	return nil
}

func restoreBundle[T bundle.Number](rows rowOrder, a *archive.Archive) (e *bundle.Bundle[T], err error) {
	if a.Transport == nil {
		if i := slices.IndexFunc(a.Cochains, func(c archive.Cochain) bool { return len(c.Shape) > 1 }); i >= 0 {
			return bundle.Trivial[T](rows.x, a.Cochains[i].Shape[1]), nil
		}
		return nil, nil
	}
	u, err := restoreArray[T](rows, 1, "/transport", a.Transport)
	if err != nil {
		return nil, err
	}
	if e, err = bundle.New(rows.x, a.Transport.Shape[1], u); err != nil || a.Frames == nil {
		return e, err
	}
	frames, err := restoreArray[T](rows, 0, "/frames", a.Frames)
	if err != nil {
		return nil, err
	}
	return e.WithFrames(a.Frames.Shape[1], frames)
}

func restoreCochain[T bundle.Number](rows rowOrder, e *bundle.Bundle[T], c archive.Cochain) (bundle.Cochain[T], error) {
	values, err := restoreArray[T](rows, c.Degree, "it", &c.Array)
	if err != nil {
		return nil, err
	}
	if len(c.Shape) == 1 {
		return bundle.NewScalar(rows.x, c.Degree, values)
	}
	return bundle.NewCochain(e, bundle.Kind(len(c.Shape)-1), c.Degree, values)
}

func restoreArray[T bundle.Number](rows rowOrder, k int, what string, a *archive.Array) ([]T, error) {
	values, same := any(a.Real).([]T)
	if a.Complex != nil {
		values, same = any(a.Complex).([]T)
		if !same {
			return nil, errors.New(what + " is complex, and cannot be restored as real")
		}
	} else if !same {
		values = linalg.Promote[T](a.Real)
	}
	width := 1
	for _, extent := range a.Shape[1:] {
		width *= extent
	}
	return arrange(rows, k, what, values, width)
}

// rowOrder tells which simplex of x each row of an archive became.
type rowOrder struct {
	x     *simplicial.Complex
	index [][]int32
}

// arrange reorders values from the archive's rows of level k, which must list each k-simplex once.
func arrange[V any](o rowOrder, k int, what string, values []V, width int) ([]V, error) {
	if k == 0 || k > o.x.Dim() {
		return values, nil
	}
	if len(values) != len(o.index[k])*width {
		return nil, fmt.Errorf("%s has %d entries, for %d rows of /simplices/%d",
			what, len(values), len(o.index[k]), k)
	}
	seen := make([]bool, o.x.Len(k))
	for _, i := range o.index[k] {
		if seen[i] {
			return nil, fmt.Errorf("%s has two values on simplex %v, which /simplices/%d repeats",
				what, o.x.Simplex(k, int(i)), k)
		}
		seen[i] = true
	}
	if i := slices.Index(seen, false); i >= 0 {
		return nil, fmt.Errorf("%s has no value on simplex %v, a face that /simplices/%d does not list",
			what, o.x.Simplex(k, i), k)
	}
	if slices.IsSorted(o.index[k]) {
		return values, nil
	}
	arranged := make([]V, len(values))
	for row, i := range o.index[k] {
		copy(arranged[int(i)*width:], values[row*width:][:width])
	}
	return arranged, nil
}

// naturalOrientation is coherent, and follows the signs of the volumes: of the
// tetrahedra, of the triangles as seen from above if they lie level, or of what a surface encloses.
func naturalOrientation(t *Triangulation) []int8 {
	x, n := t.Complex, t.Complex.Dim()
	if n == 0 {
		return slices.Repeat([]int8{1}, x.Len(0))
	}
	signs, _ := topology.Glue(x).Orient(nil)
	if t.Points == nil || n < 2 || n > 3 {
		return signs
	}
	component, count := topology.Components(x)
	volume, area := make([]float64, count), make([]float64, count)
	for i, sign := range signs {
		row := x.Simplex(n, i)
		var tangents [3][3]float64
		for d := range 3 {
			tangents[2][d] = t.Point(row[0])[d] - t.Points[d]
			for j, v := range row[1:] {
				tangents[j][d] = t.Point(v)[d] - t.Point(row[0])[d]
			}
		}
		volume[component[row[0]]] += float64(sign) * vec.Wedge(3, &tangents)[0]
		area[component[row[0]]] += float64(sign) * vec.Wedge(2, &tangents)[2]
	}
	for i := range signs {
		if c := component[x.Simplex(n, i)[0]]; volume[c] < 0 || volume[c] == 0 && area[c] < 0 {
			signs[i] = -signs[i]
		}
	}
	return signs
}
