package vtu

import (
	"context"

	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// A Computed cell array is made a band of rows at a time while it is written, and is never whole in memory.
type Computed struct {
	Components int
	Labels     []string
	// Fill sets values to the tuples from the given row on.
	Fill func(ctx context.Context, values []float64, row int) error
}

const (
	// BandUnit is the number of rows that a band is a multiple of. It makes a band a whole number of blocks.
	BandUnit = blockSize / 8
	// bandWidth is about the most values that a band holds for each row of the whole array.
	bandWidth = 5
)

// bands calls use with consecutive parts of the array, and the number of values before each.
// buffer is their space, which it enlarges if it must.
func (c Computed) bands(
	ctx context.Context, rows int, buffer *[]float64, use func(band vtkcell.Array, before int) error,
) error {
	count := par.Chunks(c.Components, bandWidth)
	height := BandUnit * par.Chunks(par.Chunks(rows, count), BandUnit)
	if len(*buffer) < height*c.Components {
		*buffer = huge.Make[float64](max(height*c.Components, rows*bandWidth))
	}
	for row := 0; row < rows; row += height {
		values := (*buffer)[:min(height, rows-row)*c.Components]
		if err := c.Fill(ctx, values, row); err != nil {
			return err
		}
		if err := use(vtkcell.NewArray("", c.Components, values), row*c.Components); err != nil {
			return err
		}
	}
	return nil
}
