package edit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func wantNear(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// The position p, and p⊗p in any layout, are the same functions of the position in turned axes.
func TestVectorsAndTensorsTurnWithTheMesh(t *testing.T) {
	products := func(p vec.Point, labels []string) (row []float64) {
		for _, label := range labels {
			row = append(row, p[label[0]-'x']*p[label[1]-'x'])
		}
		return row
	}
	for _, axis := range []vec.Point{{0, 0, 2}, {1, 2, 3}} {
		m := &mesh.Mesh{Points: []float64{1, 2, 0}, PointFields: []mesh.Field{
			{Name: "u", Components: 2, Ints: []int64{1, 2}, Kind: mesh.Vector},
			{Name: "dof", Components: 6, Labels: strings.Fields("DRX DRY DRZ DX DY DZ"),
				Values: []float64{1, 2, 0, 1, 2, 0}},
			{Name: "color", Components: 3, Labels: strings.Fields("red green blue"), Values: []float64{1, 2, 3}},
		}}
		for _, layout := range []string{"xx yy zz xy", "xx xy xz yy yz zz", "xx yx zx xy yy zy xz yz zz"} {
			labels := strings.Fields(layout)
			m.PointFields = append(m.PointFields, mesh.Field{
				Name: layout, Components: len(labels), Labels: labels, Values: products(placeOf(m, 0), labels),
			})
		}
		got := testenv.Must(Rotate(m, axis, 50))
		p := affine.Rotation(vec.Point{}, axis, 50).Move(placeOf(m, 0))
		wantNear(t, "the point", got.Points, p[:])
		wantNear(t, "a vector of the plane", got.PointFields[0].Values, p[:2+int(axis[0])])
		wantNear(t, "degrees of freedom", got.PointFields[1].Values, slices.Concat(p[:], p[:]))
		wantNear(t, "a list", got.PointFields[2].Values, []float64{1, 2, 3})
		for _, f := range got.PointFields[3:] {
			wantNear(t, f.Name, f.Values, products(p, f.Labels))
		}
		wantEqual(t, "components of plane strain", got.PointFields[3].Components, 4+2*int(axis[0]))
		wantNote(t, got, `["color"] keep their components`)
	}
	// A matrix that is not symmetric: y⊗x turns into −x⊗y.
	m := &mesh.Mesh{Points: make([]float64, 3)}
	m.PointFields = []mesh.Field{{Components: 4, Values: []float64{0, 0, 1, 0}}}
	got := testenv.Must(Rotate(m, vec.Point{0, 0, 1}, 90))
	wantNear(t, "a matrix", got.PointFields[0].Values, []float64{0, -1, 0, 0})
	wantNote(t, got, "by their number of components")
	if _, err := Rotate(m, vec.Point{}, 90); err == nil {
		t.Error("a turn about no axis passes")
	}
}

func TestScaleAndWarp(t *testing.T) {
	m := chain()
	m.Periodic[0].Affine = affine.Translation(vec.Point{3}).Matrix()
	got := testenv.Must(Scale(m, 0.5))
	wantNear(t, "a scaled point and period", []float64{got.Points[9], got.Periodic[0].Affine[3]}, []float64{1.5, 1.5})
	wantNear(t, "the volume after -2", []float64{element.Size(testenv.Must(Scale(reference(mesh.Wedge), -2)), 0)[0]},
		[]float64{4})

	m = shapes.WithField(reference(mesh.Triangle), "u", func(p vec.Point) []float64 { return []float64{p[1], 1} })
	m.PointFields[0].Values[0] = math.NaN()
	got = testenv.Must(Warp(m, "u", 0.25))
	wantNear(t, "warped points", got.Points, []float64{0, 0, 0, 1, 0.25, 0, 0.25, 1.25, 0})
	wantNote(t, got, "no value at 1 of the points")
	if _, err := Warp(chain(), "p", 1); err == nil || !strings.Contains(err.Error(), "is a scalar") {
		t.Errorf("got the error %v", err)
	}
}
