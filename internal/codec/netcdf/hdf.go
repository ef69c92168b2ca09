package netcdf

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/internal/codec/hdf5"
)

// InHDF5 returns the variables of a NetCDF-4 file, which are the datasets of its root group.
func InHDF5(root hdf5.Node) (File, error) {
	members, err := root.Members()
	f := hdfFile{nodes: map[string]hdf5.Node{}}
	for _, n := range members {
		f.names, f.nodes[n.Name()] = append(f.names, n.Name()), n
	}
	return f, err
}

type hdfFile struct {
	names []string
	nodes map[string]hdf5.Node
}

func (f hdfFile) Names() []string { return f.names }

func (f hdfFile) Variable(name string) (Variable, error) {
	n, ok := f.nodes[name]
	if !ok {
		return nil, nil
	}
	a, err := n.Dataset()
	if err != nil {
		return nil, err
	}
	return hdfVariable{n, a}, nil
}

type hdfVariable struct {
	node  hdf5.Node
	array *hdf5.Array
}

func (v hdfVariable) Shape() []int { return v.array.Shape }

func (v hdfVariable) Attribute(name string) string {
	value, _ := v.node.Text(name) // What is absent or not text counts as empty.
	return trimmed([]byte(value))
}

func (v hdfVariable) Reals(lo, n int) ([]float64, error) {
	values, err := hdf5.ReadRows[float64](v.array, lo, n)
	return blankUnwritten(values), err
}

func (v hdfVariable) Ints() ([]int64, error) { return hdf5.Read[int64](v.array) }

func (v hdfVariable) Indices() ([]int32, error) { return hdf5.Read[int32](v.array) }

// Texts joins the characters, each of which is a string to HDF5.
func (v hdfVariable) Texts() ([]string, error) {
	characters, err := v.array.Strings()
	var texts []string
	for row := range slices.Chunk(characters, max(v.array.Columns(), 1)) {
		var joined []byte
		for _, c := range row {
			joined = append(joined, cmp.Or(c, "\x00")...)
		}
		texts = append(texts, trimmed(joined))
	}
	return texts, err
}
