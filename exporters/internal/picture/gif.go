package picture

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"

	"github.com/dvb/dvb/formats/mesh"
)

const (
	// mostFrames bounds an animation, each frame of which is a megabyte until it is written.
	mostFrames = 1000
	// An animation lasts about this many hundredths of a second, with each frame between the two limits.
	duration, shortestDelay, longestDelay = 500, 4, 60
)

// WriteGIF draws each step of a series as a frame, all with one camera and one scale. So it reads each step twice.
func WriteGIF(ctx context.Context, w io.Writer, series *mesh.Series, opt Options) (notes []string, err error) {
	if series.Len() > mostFrames {
		return nil, fmt.Errorf("an animation has at most %d frames, not %d; Options.Steps chooses fewer",
			mostFrames, series.Len())
	}
	st := &staging{Options: opt}
	eachScene := func(visit func(step int, s *scene) error) error {
		for step := range series.Len() {
			m, err := series.Step(step)
			if err != nil {
				return err
			}
			s, err := st.scene(ctx, m)
			if err != nil {
				return fmt.Errorf("step %d: %w", step, err)
			}
			if err := visit(step, s); err != nil {
				return err
			}
		}
		return nil
	}
	if err := eachScene(func(_ int, s *scene) error { return st.include(ctx, s) }); err != nil {
		return nil, err
	}
	var film gif.GIF
	colors := newPalette(st.settled())
	err = eachScene(func(step int, s *scene) error {
		var facts []string
		if series.Times != nil {
			facts = []string{"time " + number(series.Times[step], 6)}
		}
		p, err := st.draw(ctx, s, facts)
		if err != nil {
			return err
		}
		img, err := p.paint()
		if err == nil {
			notes, film.Image = p.Notes, append(film.Image, colors.quantized(img))
			film.Delay = append(film.Delay, min(max(duration/series.Len(), shortestDelay), longestDelay))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return notes, gif.EncodeAll(w, &film)
}

// A palette has the 256 colours of an animation, and remembers the nearest to each other colour.
type palette struct {
	color.Palette
	nearest map[color.RGBA]uint8
}

// newPalette takes the scale at several degrees of shade, and the greys of the text.
func newPalette(c *scale) *palette {
	const levels, shades, greys = 39, 6, 20
	p := &palette{color.Palette{positive, negative}, map[color.RGBA]uint8{}}
	for i := range levels * shades {
		level := float64(i%levels) / (levels - 1)
		shade := dimmed(c.color(level), 1-0.09*float64(i/levels))
		if !c.hasQuantity {
			shade = dimmed(c.missing, 1-float64(i)/(levels*shades))
		}
		p.Palette = append(p.Palette, shade)
	}
	for i := range greys {
		p.Palette = append(p.Palette, dimmed(paper, 1-0.9*float64(i)/(greys-1)))
	}
	return p
}

func (p *palette) quantized(img *image.RGBA) *image.Paletted {
	out := image.NewPaletted(img.Rect, p.Palette)
	for i := range out.Pix {
		c := color.RGBA{img.Pix[4*i], img.Pix[4*i+1], img.Pix[4*i+2], 255}
		index, known := p.nearest[c]
		if !known {
			index = uint8(p.Index(c))
			p.nearest[c] = index
		}
		out.Pix[i] = index
	}
	return out
}
