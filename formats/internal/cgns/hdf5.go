package cgns

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/huge"
)

// A group is a node in HDF5. Its members whose names begin with a space are its own data.
type group struct{ hdf5.Node }

func openHDF5(f *source.File) (entry, func(), error) {
	if f.InMemory {
		return nil, nil, source.Unsupportedf("HDF5 cannot be read through gzip or a pipe; save it as a plain file")
	}
	file, err := hdf5.Open(f.Path)
	if err != nil {
		return nil, nil, err
	}
	return group{file.Node}, file.Close, nil
}

func (g group) describe() (label, kind string, err error) {
	if label, err = g.Text("label"); err == nil {
		kind, err = g.Text("type")
	}
	return strings.TrimSpace(label), strings.TrimSpace(kind), err
}

func (g group) children() (names []string, entries []entry, err error) {
	members, err := g.Members()
	for _, member := range members {
		if !strings.HasPrefix(member.Name(), " ") {
			names, entries = append(names, member.Name()), append(entries, group{member})
		}
	}
	return names, entries, err
}

func (g group) target() (file, path string, err error) {
	raw, err := characters(g.Child(" path"))
	if path = trimmed(raw); err == nil && g.Child(" file").Exists() {
		raw, err = characters(g.Child(" file"))
		file = trimmed(raw)
	}
	return file, path, err
}

func (g group) shape() ([]int, error) {
	a, err := g.Child(" data").Dataset()
	if err != nil {
		return nil, err
	}
	shape := slices.Clone(a.Shape)
	slices.Reverse(shape)
	return shape, nil
}

// data is empty if the dataset is absent, as it is for an array without values.
func data[T hdf5.Number](n hdf5.Node, room func(int) []T) ([]T, error) {
	if !n.Exists() {
		return nil, nil
	}
	a, err := n.Dataset()
	if err != nil {
		return nil, err
	}
	return hdf5.ReadInto(a, room)
}

func (g group) integers(room func(int) []int32) ([]int32, error) { return data(g.Child(" data"), room) }
func (g group) reals(room func(int) []float64) ([]float64, error) {
	return data(g.Child(" data"), room)
}
func (g group) bytes() ([]byte, error) { return characters(g.Child(" data")) }

// characters reads bytes that are signed or not, as the writer's machine had them.
func characters(n hdf5.Node) ([]byte, error) {
	codes, err := data(n, huge.Make[int32])
	raw := make([]byte, len(codes))
	for i, code := range codes {
		raw[i] = byte(code)
	}
	return raw, err
}
