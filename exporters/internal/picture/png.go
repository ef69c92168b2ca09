package picture

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/dvb/dvb/internal/par"
)

// WritePNG writes the picture as an image.
func (p *Picture) WritePNG(w io.Writer) error {
	img, err := p.paint()
	if err != nil {
		return err
	}
	return png.Encode(w, img)
}

// paint returns the whole page.
func (p *Picture) paint() (*image.RGBA, error) {
	img := p.paintMesh()
	paintLayers(img, p.axes)
	for _, b := range p.boxes {
		draw.Draw(img, b.Rectangle, image.NewUniform(b.color), image.Point{}, draw.Src)
	}
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	for _, l := range p.labels {
		face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: l.size, DPI: 72})
		if err != nil {
			return nil, err
		}
		pen := font.Drawer{Dst: img, Src: image.NewUniform(l.color), Face: face, Dot: fixed.P(int(l.at.X), int(l.at.Y))}
		pen.DrawString(l.text)
	}
	return img, nil
}

// paintMesh returns the page without its text and legend. A pixel is the mean of its samples.
func (p *Picture) paintMesh() *image.RGBA {
	img := image.NewRGBA(image.Rectangle{Max: p.size})
	par.Each(p.size.Y, 16, func(lo, hi int) {
		colorAt := p.surface.sampler()
		for y := lo; y < hi; y++ {
			for x := range p.size.X {
				var r, g, b int
				for i := range fine * fine {
					c := colorAt(fine*x+i%fine, fine*y+i/fine)
					r, g, b = r+int(c.R), g+int(c.G), b+int(c.B)
				}
				const samples = fine * fine
				img.SetRGBA(x, y, color.RGBA{uint8(r / samples), uint8(g / samples), uint8(b / samples), 255})
			}
		}
	})
	paintLayers(img, p.drawing)
	return img
}

// sampler returns a function, for one goroutine, that gives the colour of a sample.
func (f *surface) sampler() func(x, y int) color.RGBA {
	last, level, brightness := int32(-1), affine{}, 0.0
	return func(x, y int) color.RGBA {
		id := f.front[y*f.size.X*fine+x]
		if id < 0 {
			return paper
		}
		if id != last {
			t := f.triangles[id]
			last, level, brightness = id, f.interpolate(t, f.levels(t)), f.brightness(f.normal(t))
		}
		return f.shaded(level.at(sample(x, y)), brightness)
	}
}

func paintLayers(img *image.RGBA, layers []layer) {
	for _, l := range layers {
		var painted []float32
		if l.opacity < 1 {
			painted = make([]float32, len(img.Pix)/4)
		}
		for _, s := range l.strokes {
			paintStroke(img, painted, s, l.width, l.opacity)
		}
	}
}

// paintStroke covers each pixel according to its distance from the stroke. If painted
// is not nil it keeps the cover so far, so that strokes are no darker where they meet.
func paintStroke(img *image.RGBA, painted []float32, s stroke, width, opacity float64) {
	reach, d := max(width, 1)/2+0.5, r2.Sub(s.to, s.from)
	opacity *= min(width, 1)
	length2 := max(r2.Norm2(d), 1e-12)
	top, bottom := int(min(s.from.Y, s.to.Y)-reach), int(max(s.from.Y, s.to.Y)+reach)
	for y := max(0, top); y <= min(bottom, img.Rect.Max.Y-1); y++ {
		// Only the part of the stroke within reach of this row matters.
		a, b := s.from.X, s.to.X
		if math.Abs(d.Y) > 1 {
			across := func(dy float64) float64 {
				return s.from.X + d.X*min(max(0, (float64(y)+0.5+dy-s.from.Y)/d.Y), 1)
			}
			a, b = across(-reach), across(reach)
		}
		for x := max(0, int(min(a, b)-reach)); x <= min(int(max(a, b)+reach), img.Rect.Max.X-1); x++ {
			to := r2.Sub(r2.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5}, s.from)
			off := r2.Sub(to, r2.Scale(min(max(0, r2.Dot(to, d)/length2), 1), d))
			alpha, i := opacity*min(reach-math.Sqrt(r2.Norm2(off)), 1), y*img.Rect.Max.X+x
			if painted != nil {
				before := float64(painted[i])
				painted[i], alpha = float32(max(before, alpha)), (alpha-before)/(1-before)
			}
			if alpha > 0 {
				blendPixel(img.Pix[4*i:], s.color, alpha)
			}
		}
	}
}

func blendPixel(pixel []uint8, c color.RGBA, alpha float64) {
	for j, v := range [3]uint8{c.R, c.G, c.B} {
		pixel[j] = uint8(float64(pixel[j])*(1-alpha) + float64(v)*alpha + 0.5)
	}
}
