// Package stl reads STL, ASCII and binary, and welds its facets into a mesh.
package stl

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/par"
)

// Detect reports whether f is STL. The binary kind has no signature: it is known by
// its length, or failing that by its extension or by numbers that look like facets.
func Detect(f *source.File) bool {
	if isASCII(f.Head, f.Size) || hasExactLength(f.Head, f.Size) && !isText(f.Head) {
		return true
	}
	return !isText(f.Text) &&
		(strings.EqualFold(filepath.Ext(strings.TrimSuffix(f.Path, ".gz")), ".stl") || looksLikeFacets(f.Head))
}

// isASCII tells the two kinds apart by the opening of a file of the given size.
// The word "solid" does not: many binary headers begin with it.
func isASCII(head []byte, size int64) bool {
	head = head[:min(len(head), 4096)]
	decoded, _ := text.Narrow(head) // The head may end inside a character.
	word := text.NewScanner(decoded).Word()
	return (hasKeyword(word, "solid") || isKeyword(word, "facet")) && isText(decoded) &&
		(isText(head) || !hasExactLength(head, size))
}

// isText reports whether data has none of the lowest bytes, one of which is in any likely facet count.
func isText(data []byte) bool {
	return !slices.ContainsFunc(data, func(c byte) bool { return c < '\t' })
}

// Read returns the mesh in data, with one point for all equal vertices. It keeps no reference to data.
func Read(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	if isASCII(data, int64(len(data))) {
		return readASCII(ctx, data)
	}
	return readBinary(ctx, data)
}

// triangles returns a mesh of n triangles whose nodes are yet to be set.
func triangles(format string, n int) *mesh.Mesh {
	m := &mesh.Mesh{
		Format: format, Types: make([]mesh.CellType, n), Offsets: make([]int32, n+1), Nodes: make([]int32, 3*n),
	}
	par.Each(n, 1<<16, func(lo, hi int) {
		for c := lo; c < hi; c++ {
			m.Types[c], m.Offsets[c+1] = mesh.Triangle, int32(3*c+3)
		}
	})
	return m
}
