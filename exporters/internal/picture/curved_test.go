package picture

import (
	"bytes"
	"image/color"
	"image/gif"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func (p *Picture) says(text string) bool {
	return slices.ContainsFunc(p.labels, func(l label) bool { return strings.Contains(l.text, text) })
}

// One layer of cells is bent to y ↦ y(1 + 2x(1 − x)), which adds a third to its size and lifts its middle to 1.5.
func TestCurvedCellsAreDrawnCurvedWithTheirPeaks(t *testing.T) {
	for _, kind := range []string{"quad9", "triangle10", "hexahedron27", "tetra20", "wedge40"} {
		m := shapes.Move(shapes.Tiled(shapes.Type(kind), 1), func(p [3]float64) [3]float64 {
			return [3]float64{p[0], p[1] * (1 + 2*p[0]*(1-p[0])), p[2]}
		})
		m = shapes.WithField(m, "T", func(p [3]float64) []float64 { return []float64{1 - 4*(p[0]-0.25)*(p[0]-0.25)} })
		p := testenv.Must(New(t.Context(), m, Options{Uncut: true, View: "z"}))
		f, area := p.surface, 0.0
		for _, triangle := range f.triangles {
			area += math.Abs(f.normal(triangle).Z) / 2 * f.radius * f.radius
		}
		if want := 4.0 / 3 * float64(m.Dimension()-1); math.Abs(area-want) > 0.005*want {
			t.Errorf("%s: the shadows have the area %.4f, want %.4f", kind, area, want)
		}
		if math.Abs(f.scale.hi-1) > 1e-12 || !p.says("max 1") || !p.says("min −1.25") || p.Notes != nil {
			t.Errorf("%s: the scale reaches %v, with the labels %v", kind, f.scale.hi, p.labels)
		}
		if open := len(openTriangles(f.scene)); m.Dimension() == 3 && open > 0 {
			t.Errorf("%s: the surface has %d open sides", kind, open)
		}
	}
}

func openTriangles(s *scene) (open []int) {
	neighbors := s.neighbors()
	for i := range s.triangles {
		if slices.Min(neighbors.Of(i)) < 0 {
			open = append(open, i)
		}
	}
	return open
}

func TestAPeakInsideIsOnTheScaleAndCalledHidden(t *testing.T) {
	m := shapes.WithField(shapes.Box(2, 2, 2), "T", func([3]float64) []float64 { return []float64{1} })
	m.PointFields[0].Values[13] = 246
	p := testenv.Must(New(t.Context(), m, Options{Uncut: true}))
	if p.surface.scale.hi != 246 || !p.says("max 246, hidden") || p.says("min 1, hidden") {
		t.Errorf("the scale reaches %v, with the labels %v", p.surface.scale.hi, p.labels)
	}
	if p = testenv.Must(New(t.Context(), m, Options{Uncut: true, Range: "0:10"})); !p.says("≥ 10") {
		t.Errorf("the labels of a fixed range are %v", p.labels)
	}
}

func TestViews(t *testing.T) {
	for view, want := range map[string]r3.Vec{"x": {X: 1}, "-Y": {Y: -1}, "+z": {Z: 1}, "0, 3, -4": {Y: 0.6, Z: -0.8}} {
		got := testenv.Must(New(t.Context(), shapes.Cube(), Options{View: view})).surface.toward
		if r3.Norm(r3.Sub(got, want)) > 1e-15 {
			t.Errorf("%q looks from %v", view, got)
		}
	}
	for _, bad := range []Options{{View: "w"}, {View: "0,0,0"}, {View: "1,2"}, {Range: "2:1"}, {Range: "0:inf"}} {
		if _, err := New(t.Context(), shapes.Cube(), bad); err == nil {
			t.Errorf("%+v is accepted", bad)
		}
	}
}

// A square of one value stays while the value grows, so on one scale its colour must change.
func TestAnAnimationHasOneCameraAndOneScale(t *testing.T) {
	series := &mesh.Series{Times: []float64{0, 1}, Step: func(i int) (*mesh.Mesh, error) {
		m := shapes.Move(shapes.Plate(1, 1), func(p [3]float64) [3]float64 {
			return [3]float64{p[0] * float64(1+i), p[1]}
		})
		return shapes.WithField(m, "T", func([3]float64) []float64 { return []float64{float64(i)} }), nil
	}}
	var out bytes.Buffer
	testenv.Must(WriteGIF(t.Context(), &out, series, Options{}))
	frames := testenv.Must(gif.DecodeAll(&out)).Image
	left, right, y := pageWidth/4, 2*pageWidth/3, frames[0].Rect.Dy()/3
	scale := sequential()
	for _, c := range []struct {
		frame, x int
		want     color.RGBA
	}{{0, left, scale[0]}, {0, right, paper}, {1, left, scale[256]}, {1, right, scale[256]}} {
		if got := frames[c.frame].At(c.x, y); got != c.want {
			t.Errorf("frame %d has %v at x = %d, want %v", c.frame, got, c.x, c.want)
		}
	}
}
