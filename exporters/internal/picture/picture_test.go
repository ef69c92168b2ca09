package picture

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func withField(m *mesh.Mesh, name string, f func(x, y, z float64) []float64) *mesh.Mesh {
	field := mesh.Field{Name: name}
	for p := range slices.Chunk(m.Points, 3) {
		value := f(p[0], p[1], p[2])
		field.Components, field.Values = len(value), append(field.Values, value...)
	}
	m.PointFields = append(m.PointFields, field)
	return m
}

func ramp(x, y, z float64) []float64 { return []float64{x + 2*y + 4*z} }

func newPicture(t testing.TB, m *mesh.Mesh, name string) *Picture {
	t.Helper()
	p, err := New(t.Context(), m, Options{Color: name})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// place returns where a point of the mesh's space is on the page.
func (p *Picture) place(x r3.Vec) r3.Vec {
	return p.surface.project(r3.Scale(1/p.surface.radius, r3.Sub(x, p.surface.centre)))
}

// covered returns the area of the mesh's shadow, in its own units.
func (p *Picture) covered() float64 {
	n := len(slices.DeleteFunc(slices.Clone(p.surface.front), func(id int32) bool { return id < 0 }))
	side := p.surface.radius / p.surface.zoom / fine
	return float64(n) * side * side
}

func (p *Picture) text() (all string) {
	for _, l := range p.labels {
		all += l.text + "\n"
	}
	return all
}

func near(a, b color.Color) bool {
	r, g, bl, _ := a.RGBA()
	r2, g2, bl2, _ := b.RGBA()
	return max(r-min(r, r2), r2-min(r, r2), g-min(g, g2), g2-min(g, g2), bl-min(bl, bl2), bl2-min(bl, bl2)) < 4<<8
}

// A reader who matches a colour against the bar must get the value of the field.
func TestColoursMatchTheLegend(t *testing.T) {
	p := newPicture(t, withField(shapes.Plate(1, 1), "u", func(x, y, _ float64) []float64 {
		return []float64{x + 2*y - 1}
	}), "")
	var file bytes.Buffer
	if err := p.WritePNG(&file); err != nil {
		t.Fatal(err)
	}
	img := testenv.Must(png.Decode(&file))
	for text, x := range map[string]r3.Vec{"−0.5": {X: 0.3, Y: 0.1}, "0": {X: 0.2, Y: 0.4}, "1.5": {X: 0.7, Y: 0.9}} {
		tick := p.labels[slices.IndexFunc(p.labels, func(l label) bool { return l.text == text })]
		got, want := img.At(int(p.place(x).X), int(p.place(x).Y)), img.At(barLeft+5, int(tick.at.Y)-textSize/3)
		if !near(got, want) || text == "0" && !near(got, color.RGBA{244, 242, 238, 255}) {
			t.Errorf("where u = %s the mesh is %v and the bar %v", text, got, want)
		}
	}
}

func TestACubeShowsNineEdgesAndItsShadow(t *testing.T) {
	for _, m := range []*mesh.Mesh{shapes.Cube(), shapes.Box(3, 3, 3)} {
		p := newPicture(t, m, "")
		f, length, want := p.surface, 0.0, 0.0
		for _, s := range p.drawing[1].strokes {
			length += math.Hypot(s.to.X-s.from.X, s.to.Y-s.from.Y)
		}
		for _, axis := range axes {
			want += 3 * f.zoom / f.radius * r3.Norm(r3.Cross(axis, f.toward))
		}
		if math.Abs(length/want-1) > 0.005 {
			t.Errorf("the edges in view are %g pixels long, want %g", length, want)
		}
		shadow := math.Abs(f.toward.X) + math.Abs(f.toward.Y) + math.Abs(f.toward.Z)
		if math.Abs(p.covered()/shadow-1) > 1e-3 {
			t.Errorf("the shadow is %g, want %g", p.covered(), shadow)
		}
	}
}

func TestWindingDoesNotShow(t *testing.T) {
	a := newPicture(t, shapes.Torus(12, 8), "").paintMesh()
	b := newPicture(t, shapes.MixWinding(random.New(1), shapes.Torus(12, 8)), "").paintMesh()
	for y := range a.Rect.Max.Y {
		for x := range a.Rect.Max.X {
			if !near(a.At(x, y), b.At(x, y)) {
				t.Fatalf("pixel (%d, %d) is %v, and %v with mixed winding", x, y, a.At(x, y), b.At(x, y))
			}
		}
	}
}

func TestTheCutShowsTheInside(t *testing.T) {
	p := newPicture(t, withField(shapes.Box(3, 3, 3), "u", ramp), "u")
	f := p.surface
	at := p.place(r3.Vec{X: 0.25, Y: 0.5, Z: 0.8})
	front := f.triangles[f.front[int(at.Y*fine)*f.size.X*fine+int(at.X*fine)]]
	got := f.interpolate(front, f.levels(front)).at(flat(at))
	if math.Abs(got-f.scale.level(4.45)) > 1e-4 || !strings.Contains(p.text(), "cut at y = 0.5") {
		t.Errorf("level %g on the cut, want %g; text %q", got, f.scale.level(4.45), p.text())
	}
}

func TestEveryShapeHasItsSurface(t *testing.T) {
	for shape, want := range map[mesh.CellType]float64{
		mesh.Triangle: 0.5, mesh.Quad: 1, mesh.Tetra: (3 + math.Sqrt(3)) / 2, mesh.Hexahedron: 6,
		mesh.Wedge: 3 + math.Sqrt2, mesh.Pyramid: 1 + math.Sqrt(5),
	} {
		for i := range 64 {
			cell, ok := mesh.TypeOf(shape, 1+i/32, i%32)
			if !ok {
				continue
			}
			m, nodes := &mesh.Mesh{Points: cell.ReferenceNodes()}, make([]int32, cell.NumNodes())
			for j := range nodes {
				nodes[j] = int32(j)
			}
			m.AddCell(cell, nodes...)
			m.AddCell(cell, nodes...)
			s, area := testenv.Must(newScene(t.Context(), m, nil, false, nil)), 0.0
			for _, tri := range s.triangles {
				area += r3.Norm(s.normal(tri)) / 2 * s.radius * s.radius
			}
			if cell.Dimension() == 2 {
				area /= 2
			}
			if math.Abs(area-want) > 1e-12 {
				t.Errorf("%v: area %g, want %g", cell, area, want)
			}
		}
	}
}

func TestATiltedConcavePolygonIsSeenFaceOn(t *testing.T) {
	m := &mesh.Mesh{}
	for _, p := range [][2]float64{{3, 0}, {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}, {0, 0}} {
		m.Points = append(m.Points, 0.6*p[0], p[1], 0.8*p[0])
	}
	m.AddCell(mesh.Polygon, 0, 1, 2, 3, 4, 5, 6, 7)
	if p := newPicture(t, m, ""); math.Abs(p.covered()-7) > 0.02 || len(p.drawing) != 1 {
		t.Errorf("area %g, want 7, and %d layers, want the outline alone", p.covered(), len(p.drawing))
	}
}

func TestArrowsFollowTheField(t *testing.T) {
	p := newPicture(t, withField(shapes.Disc(8), "v", func(x, y, _ float64) []float64 {
		return []float64{-y, x, 0}
	}), "v")
	arrows, centre := p.drawing[len(p.drawing)-1].strokes, p.place(r3.Vec{})
	if len(arrows) < 300 {
		t.Fatalf("%d strokes", len(arrows))
	}
	for arrow := range slices.Chunk(arrows, 3) {
		// With y running down the page, anticlockwise is a negative angle.
		s := arrow[0]
		radial := complex((s.from.X+s.to.X)/2-centre.X, (s.from.Y+s.to.Y)/2-centre.Y)
		if turn := complex(s.to.X-s.from.X, s.to.Y-s.from.Y) / radial; imag(turn) >= 0 || math.Abs(real(turn)) > 1e-9 {
			t.Fatalf("arrow %v is not anticlockwise about %v", s, centre)
		}
	}
}

func TestChoosingTheColour(t *testing.T) {
	m := shapes.Plate(2, 2)
	vector := func(x, y, _ float64) []float64 { return []float64{x, y} }
	withField(withField(withField(m, "T", ramp), "F_im", vector), "F_norm", ramp).PointFields[1].Labels = []string{"yz",
		"zx"}
	for name, want := range map[string]string{
		"": "F_norm\n", "F": "F_norm\n", "T": "T\n", "F_im": "|F_im|\n", "F_im[zx]": "F_im[zx]\n",
		"F_im[0]": "F_im[yz]\n", "none": "9 points, 8 cells\n",
		"U":       `cannot colour by "U": the fields are T, F_im, F_norm`,
		"F_im[2]": `cannot colour by component "2" of F_im: its components are yz, zx`,
	} {
		p, err := New(t.Context(), m, Options{Color: name})
		got := fmt.Sprint(err)
		if err == nil {
			got = p.text()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestLegendsOfAwkwardFields(t *testing.T) {
	for want, f := range map[string]func(x float64) float64{
		"\n2.5\n":       func(x float64) float64 { return 2.5 + 1e-15*x },
		"\n0\n":         func(float64) float64 { return 0 },
		"y\nno value\n": func(float64) float64 { return math.NaN() },
		"\n−1e308\n":    func(x float64) float64 { return 1e308 * (2*x - 1) },
		"\n1000.004\n":  func(x float64) float64 { return 1000 + x/100 },
		"max 1e9\n":     func(x float64) float64 { return min(1/x, 1e9) },
	} {
		m := withField(shapes.Plate(80, 1), "u", func(x, _, _ float64) []float64 { return []float64{f(x)} })
		if p := newPicture(t, m, ""); !strings.Contains(p.text(), want) {
			t.Errorf("%q lacks %q", p.text(), want)
		}
	}
	// The scale of a field reaches its spike, and that of a result stops short of it.
	for name, want := range map[string]string{"u": "\n1e9\n", "u_norm": "\n≥ 40\n"} {
		m := withField(shapes.Plate(80, 1), name, func(x, _, _ float64) []float64 { return []float64{min(1/x, 1e9)} })
		if p := newPicture(t, m, ""); !strings.Contains(p.text(), want) {
			t.Errorf("%q lacks %q", p.text(), want)
		}
	}
}

func TestDegenerateMeshesStillShow(t *testing.T) {
	collapsed := shapes.Move(shapes.Box(1, 1, 1), func([3]float64) [3]float64 { return [3]float64{1, 2, 3} })
	line := shapes.Move(shapes.Plate(1, 1), func(p [3]float64) [3]float64 { return [3]float64{p[0], p[0], p[0]} })
	huge := shapes.Move(shapes.Icosphere(0), func(p [3]float64) [3]float64 {
		return [3]float64{1e308 * p[0], 1e308 * p[1], 1e308 * p[2]}
	})
	tiny := shapes.Move(shapes.Box(1, 1, 1), func(p [3]float64) [3]float64 {
		return [3]float64{1e-200 * p[0], 1e-200 * p[1], 1e-200 * p[2]}
	})
	for i, m := range []*mesh.Mesh{{Points: []float64{1, 2, 3}}, shapes.Circle(5), collapsed, line, huge, tiny} {
		p := newPicture(t, withField(m, "v", func(x, y, z float64) []float64 { return []float64{x, y, z} }), "")
		if !slices.ContainsFunc(p.paintMesh().Pix, func(v uint8) bool {
			return v < 200
		}) || notFinite.MatchString(svgOf(t, p)) {
			t.Errorf("mesh %d gives a blank page or NaN", i)
		}
	}
	if _, err := New(t.Context(), &mesh.Mesh{}, Options{}); err == nil {
		t.Error("an empty mesh was drawn")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, shapes.Cube(), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

// notFinite finds such a number outside the base64 of an image.
var notFinite = regexp.MustCompile(`([ ">−-]|"M)\+?(NaN|Inf).{0,80}`)

func svgOf(t *testing.T, p *Picture) string {
	t.Helper()
	var file strings.Builder
	if err := p.WriteSVG(&file); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestSVGKeepsNamesAsText(t *testing.T) {
	var page struct {
		Text []string `xml:"text"`
	}
	file := svgOf(t, newPicture(t, withField(shapes.Cube(), "</text><a>&\"é\x00\xff", ramp), ""))
	if err := xml.Unmarshal([]byte(file), &page); err != nil || page.Text[0] != "</text><a>&\"é\ufffd\ufffd" {
		t.Errorf("text %q: %v", page.Text, err)
	}
}

func TestSVGEmbedsWhatShapesCannotShow(t *testing.T) {
	for i, c := range []struct {
		m        *mesh.Mesh
		embedded bool
	}{{shapes.Torus(12, 8), false}, {shapes.Plate(160, 160), true}, {shapes.Klein(12, 5), true}} {
		file := svgOf(t, newPicture(t, withField(c.m, "u", ramp), ""))
		if strings.Contains(file, "<image") != c.embedded || len(file) > maxVectorBytes {
			t.Errorf("mesh %d: %d bytes; embedded should be %v", i, len(file), c.embedded)
		}
	}
}

func BenchmarkMillionCells(b *testing.B) {
	for name, m := range map[string]*mesh.Mesh{
		"triangles": shapes.Torus(1000, 500), "tetrahedra": shapes.Box(55, 55, 55),
	} {
		withField(m, "u", ramp)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := newPicture(b, m, "").WritePNG(io.Discard); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// Cells of every shape on random points overlap, collapse and turn inside out.
func TestTangledMeshesAreDrawnOnThePage(t *testing.T) {
	for seed := range uint64(8) {
		rng, m := random.New(seed), &mesh.Mesh{}
		for range 3 * 9 {
			m.Points = append(m.Points, float64(rng.IntN(3))*math.Pow(1e-7, float64(rng.IntN(1+int(seed%3)))))
		}
		for range 1 + rng.IntN(6) {
			shape, nodes := mesh.CellType(rng.IntN(int(mesh.Polyhedron))), []int32{}
			for range cmp.Or(shape.NumNodes(), 7) {
				nodes = append(nodes, rng.Int32N(9))
			}
			m.AddCell(shape, nodes...)
		}
		awkward := []float64{0, 1, -1e308, 5e-324, math.Inf(1), math.NaN(), 2, 3}
		withField(m, "v", func(x, y, _ float64) []float64 { return []float64{x, y, awkward[rng.IntN(len(awkward))]} })
		p := newPicture(t, m, []string{"v", "v[2]"}[seed%2])
		if found := notFinite.FindString(svgOf(t, p)); found != "" {
			t.Errorf("seed %d: %s", seed, found)
		}
		for _, point := range p.surface.shown() {
			if at := p.surface.page[point]; !image.Pt(int(at.X), int(at.Y)).In(image.Rectangle{Max: p.size}) {
				t.Errorf("seed %d: point %d is at %v", seed, point, at)
			}
		}
	}
}
