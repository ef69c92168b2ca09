package pipeline

import (
	"reflect"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// Keep returns the value that build makes from the points and cells of m, and from what key stands for. It builds
// only if neither this frame nor the one before has made it already. So a series that keeps its geometry hands on
// its topology, locators, weights and complexes, and nothing is ever invalidated by hand.
//
// The key must be comparable, and of a type that serves this kind of value alone. m is nil if the key says all.
// Keep is for one goroutine.
func Keep[V any](f *Frame, m *mesh.Mesh, key any, build func() (V, error)) (V, error) {
	if f.memo == nil {
		return build()
	}
	if k, ok := f.memo.find(m, key); ok {
		return k.value.(V), nil
	}
	f.memo.release(key)
	value, err := build()
	if err == nil {
		f.memo.now = append(f.memo.now, kept{geometryOf(m), key, value})
	}
	return value, err
}

// A memo has what the current frame has used, and what the one before used and this one has not yet, in order.
type memo struct {
	now, before []kept
	catalog     catalog
}

type kept struct {
	geometry   *mesh.Mesh
	key, value any
}

func (mem *memo) nextFrame() { mem.now, mem.before = nil, mem.now }

func (mem *memo) find(m *mesh.Mesh, key any) (kept, bool) {
	fits := func(k kept) bool { return k.key == key && sameGeometry(k.geometry, m) }
	if i := slices.IndexFunc(mem.now, fits); i >= 0 {
		return mem.now[i], true
	}
	i := slices.IndexFunc(mem.before, fits)
	if i < 0 {
		return kept{}, false
	}
	k := kept{geometryOf(m), key, mem.before[i].value}
	mem.now, mem.before = append(mem.now, k), slices.Delete(mem.before, i, i+1)
	return k, true
}

// release lets go of the last frame's value of the key's kind before its successor
// is built, and of the later ones, which may have been made from it.
func (mem *memo) release(key any) {
	i := slices.IndexFunc(mem.before, func(k kept) bool { return reflect.TypeOf(k.key) == reflect.TypeOf(key) })
	if i >= 0 {
		mem.before = slices.Delete(mem.before, i, len(mem.before))
	}
}

// geometryOf returns m without what may change from step to step on one geometry.
func geometryOf(m *mesh.Mesh) *mesh.Mesh {
	if m == nil {
		return nil
	}
	return &mesh.Mesh{
		Points: m.Points, PointIDs: m.PointIDs, Periodic: m.Periodic,
		Types: m.Types, Offsets: m.Offsets, Nodes: m.Nodes, Faces: m.Faces,
	}
}

func sameGeometry(a, b *mesh.Mesh) bool {
	if a == nil || b == nil {
		return a == b
	}
	return huge.Equal(a.Points, b.Points) && huge.Equal(a.PointIDs, b.PointIDs) &&
		reflect.DeepEqual(a.Periodic, b.Periodic) && sameCells(a, b)
}

func sameCells(a, b *mesh.Mesh) bool {
	return huge.Equal(a.Types, b.Types) && huge.Equal(a.Offsets, b.Offsets) && huge.Equal(a.Nodes, b.Nodes) &&
		reflect.DeepEqual(a.Faces, b.Faces)
}
