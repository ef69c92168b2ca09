package picture

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// maxVectorBytes bounds the shapes of a mesh.
const maxVectorBytes = 3 << 20

// WriteSVG writes the picture as shapes and text. The mesh is an embedded image
// if it has too many shapes, or if no order of them shows it rightly.
func (p *Picture) WriteSVG(w io.Writer) error {
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"`+
		` width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"`+
		` stroke-linecap="round" stroke-linejoin="round" font-family="Helvetica, Arial, sans-serif">`+"\n",
		p.size.X, p.size.Y)
	fmt.Fprintf(w, `<rect width="%d" height="%d" fill="%s"/>`+"\n", p.size.X, p.size.Y, hex(paper))
	var shapes, rest svg
	order := p.surface.backToFront()
	shapes.faces(p.surface, order)
	shapes.layers(p.drawing)
	if shapes.full() || !p.surface.paintsTrue(order) {
		shapes.Reset()
		var image bytes.Buffer
		if err := png.Encode(&image, p.paintMesh()); err != nil {
			return err
		}
		shapes.line(`<image width="%d" height="%d" xlink:href="data:image/png;base64,%s"/>`,
			p.size.X, p.size.Y, base64.StdEncoding.EncodeToString(image.Bytes()))
	}
	rest.layers(p.axes)
	for _, b := range p.boxes {
		rest.line(`<rect x="%d" y="%d" width="%d" height="%d" fill="%s" shape-rendering="crispEdges"/>`,
			b.Min.X, b.Min.Y, b.Dx(), b.Dy(), hex(b.color))
	}
	for _, l := range p.labels {
		rest.line(`<text x="%.0f" y="%.0f" font-size="%g" fill="%s">%s</text>`,
			l.at.X, l.at.Y, l.size, hex(l.color), html.EscapeString(l.text))
	}
	rest.line("</svg>")
	_, err := io.Copy(w, io.MultiReader(&shapes, &rest))
	return err
}

type svg struct{ bytes.Buffer }

func (s *svg) line(format string, args ...any) { fmt.Fprintf(s, format+"\n", args...) }

func (s *svg) full() bool { return s.Len() > maxVectorBytes }

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// faces writes the triangles in view. Each is stroked in its own paint, which closes the seams.
func (s *svg) faces(f *surface, order []int32) {
	s.line(`<g stroke-width="0.8">`)
	for _, id := range order {
		if s.full() {
			return
		}
		t := f.triangles[id]
		a, b, c, paint := f.page[t.v[0]], f.page[t.v[1]], f.page[t.v[2]], s.paint(f, id)
		s.line(`<path d="M%.1f %.1f %.1f %.1f %.1f %.1fz" fill="%s" stroke="%[7]s"/>`,
			a.X, a.Y, b.X, b.Y, c.X, c.Y, paint)
	}
	s.line("</g>")
}

// paint returns the colour of a triangle, or a gradient that it defines if the colour varies to the eye.
func (s *svg) paint(f *surface, id int32) string {
	t := f.triangles[id]
	levels, brightness := f.levels(t), f.brightness(f.normal(t))
	level := f.interpolate(t, levels)
	lo, hi := max(0, slices.Min(levels[:])), min(slices.Max(levels[:]), 1)
	if !(hi-lo > 1.0/64 && r2.Norm(level.slope) > 0) {
		return hex(f.shaded((levels[0]+levels[1]+levels[2])/3, brightness))
	}
	place := func(l float64) r2.Vec {
		return r2.Add(level.origin, r2.Scale((l-level.value)/r2.Norm2(level.slope), level.slope))
	}
	from, to := place(lo), place(hi)
	fmt.Fprintf(s, `<linearGradient id="g%d" gradientUnits="userSpaceOnUse" x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f">`,
		id, from.X, from.Y, to.X, to.Y)
	for i, steps := 0.0, math.Ceil((hi-lo)*12); i <= steps; i++ {
		fmt.Fprintf(s, `<stop offset="%.2g" stop-color="%s"/>`, i/steps, hex(f.shaded(lo+(hi-lo)*i/steps, brightness)))
	}
	s.line("</linearGradient>")
	return fmt.Sprintf("url(#g%d)", id)
}

// layers writes each run of strokes of one colour as one path.
func (s *svg) layers(layers []layer) {
	for _, l := range layers {
		s.line(`<g fill="none" stroke-width="%.2g" stroke-opacity="%.2g">`, l.width, l.opacity)
		for rest := l.strokes; len(rest) > 0 && !s.full(); {
			c := rest[0].color
			fmt.Fprintf(s, `<path stroke="%s" d="`, hex(c))
			for ; len(rest) > 0 && rest[0].color == c && !s.full(); rest = rest[1:] {
				fmt.Fprintf(s, "M%.1f %.1f %.1f %.1f", rest[0].from.X, rest[0].from.Y, rest[0].to.X, rest[0].to.Y)
			}
			s.line(`"/>`)
		}
		s.line("</g>")
	}
}

// backToFront lists the triangles in view, each after those that it hides. Sorting
// by depth would misplace the long thin triangles of CAD meshes.
func (f *surface) backToFront() (order []int32) {
	pending := make([]bool, len(f.triangles))
	for _, id := range f.front {
		if id >= 0 {
			pending[id] = true
		}
	}
	var visit func(id int32)
	visit = func(id int32) {
		if !pending[id] {
			return
		}
		pending[id] = false
		f.scan(f.triangles[id], func(i int, _ float32) { visit(f.front[i]) })
		order = append(order, id)
	}
	for id := range f.triangles {
		visit(int32(id))
	}
	slices.Reverse(order)
	return order
}

// paintsTrue reports whether painting triangles in order shows what is in front,
// at all but a few samples. It does not where faces pass through each other.
func (f *surface) paintsTrue(order []int32) bool {
	covered, faults := make([]bool, len(f.front)), 0
	for _, id := range slices.Backward(order) {
		f.scan(f.triangles[id], func(i int, z float32) {
			if !covered[i] && z+skin < f.depth[i] {
				faults++
			}
			covered[i] = true
		})
	}
	return faults < 200*fine*fine
}
