package stl

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/weld"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

// A binary file is a header that ends in the number of facets, then for each facet
// a normal, three vertices and two bytes of attributes.
const (
	headerSize = 84
	facetSize  = 50
)

// pieceFacets is the number of facets in one piece of parallel work.
const pieceFacets = 1 << 13

func declaredFacets(data []byte) int64 { return int64(binary.LittleEndian.Uint32(data[headerSize-4:])) }

func hasExactLength(head []byte, size int64) bool {
	return len(head) >= headerSize && size == headerSize+facetSize*declaredFacets(head)
}

func number(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) }

// looksLikeFacets reports whether the opening facets all have a unit normal, or none and sane vertices.
func looksLikeFacets(head []byte) bool {
	if len(head) < headerSize+facetSize || declaredFacets(head) == 0 {
		return false
	}
	for i := range min(int(declaredFacets(head)), (len(head)-headerSize)/facetSize, 16) {
		facet := head[headerSize+i*facetSize:]
		x, y, z, size := number(facet), number(facet[4:]), number(facet[8:]), 0.0
		for k := 3; k < 12; k++ {
			size += math.Abs(number(facet[4*k:]))
		}
		if norm := x*x + y*y + z*z; !(norm == 0 || math.Abs(norm-1) < 0.01) || !(1e-12 < size && size < 1e12) {
			return false
		}
	}
	return true
}

func readBinary(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	n, notes, err := countFacets(data)
	if err != nil {
		return nil, err
	}
	m := triangles("STL binary", n)
	m.Notes = notes
	facets, pieces := data[headerSize:], make([]*weld.Piece[uint32], par.Chunks(n, pieceFacets))
	var hasAttributes atomic.Bool
	err = source.Workers(ctx, n, pieceFacets, func() func(lo, hi int) error {
		keys := make([]weld.Key[uint32], 3*min(n, pieceFacets))
		return func(lo, hi int) error {
			attributes, err := decodeFacets(keys, facets, lo, hi)
			pieces[lo/pieceFacets] = weld.NewPiece(keys[:3*(hi-lo)])
			if attributes != 0 {
				hasAttributes.Store(true)
			}
			return err
		}
	})
	if err != nil {
		return nil, err
	}
	if hasAttributes.Load() {
		m.CellFields = []mesh.Field{attributeField(facets, n)}
	}
	m.Points, err = weld.Exact(ctx, pieces, m.Nodes, func(bits uint32) float64 {
		return float64(math.Float32frombits(bits))
	})
	return m, err
}

func countFacets(data []byte) (n int, notes []string, err error) {
	if len(data) < headerSize {
		return 0, nil, fmt.Errorf("the file is cut short: it has %d bytes, and the header of a binary STL takes %d",
			len(data), headerSize)
	}
	declared, rest := declaredFacets(data), len(data)-headerSize
	if err := limits.Fits("facets", declared, facetSize, rest); err != nil {
		return 0, nil, fmt.Errorf("byte %d: %w", headerSize-4, err)
	}
	n = int(declared)
	if n == 0 && rest >= facetSize {
		// Programs that write to a stream cannot go back to fill in the count.
		if rest%facetSize != 0 {
			return 0, nil, fmt.Errorf("byte %d: the header declares no facets, but %d bytes follow it",
				headerSize-4, rest)
		}
		n = rest / facetSize
		notes = append(notes, fmt.Sprintf("the header declares no facets; the %d that follow it are read", n))
	} else if extra := rest - n*facetSize; extra > 0 {
		notes = append(notes, fmt.Sprintf(
			"the header declares %d facets; what follows them, from byte %d of %d, is not read",
			n, len(data)-extra, len(data)))
	}
	return n, notes, limits.Count("facet vertices", 3*n)
}

// decodeFacets fills dst with the vertices of the facets [lo, hi), and returns the union of their attribute bits.
func decodeFacets(dst []weld.Key[uint32], facets []byte, lo, hi int) (attributes uint16, err error) {
	for c := lo; c < hi; c++ {
		attributes |= attribute(facets, c)
		for k := range 3 {
			b := (*[12]byte)(facets[c*facetSize+12*(k+1):])
			x, y, z := coordinate(b[:4]), coordinate(b[4:8]), coordinate(b[8:])
			// Infinities and NaN have all eight bits of the exponent set.
			if max(x<<1, y<<1, z<<1) >= 0xFF<<24 {
				return 0, fmt.Errorf("byte %d: facet %d has a coordinate that is not finite", headerSize+c*facetSize, c)
			}
			key := &dst[3*(c-lo)+k]
			key[0], key[1], key[2] = x, y, z
		}
	}
	return attributes, nil
}

// coordinate returns the bits of a float32, with those of 0 for −0.
func coordinate(b []byte) uint32 {
	if bits := binary.LittleEndian.Uint32(b); bits != 1<<31 {
		return bits
	}
	return 0
}

func attribute(facets []byte, c int) uint16 {
	return binary.LittleEndian.Uint16(facets[(c+1)*facetSize-2:])
}

// attributeField holds the attribute bytes, which some programs fill with a colour.
func attributeField(facets []byte, n int) mesh.Field {
	f := mesh.Field{Name: "stl_attribute", Components: 1, Ints: make([]int64, n)}
	for c := range n {
		f.Ints[c] = int64(attribute(facets, c))
	}
	return f
}
