package archive

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/archived"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/limits"
)

// Is reports whether the file at path is an archive: an HDF5 file with the attribute
// dvb_format or the group /simplices. Only an HDF5 file makes it load the HDF5 library.
func Is(path string) bool {
	is, _ := hdf5.View(path, func(root hdf5.Node) (bool, error) { return archived.Is(root), nil })
	return is
}

// Read returns the archive at path, which has passed [Archive.Validate].
// Levels of simplices that the file leaves out stay nil.
func Read(path string) (*Archive, error) {
	a, err := hdf5.View(path, read)
	if err == nil {
		err = a.Validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if a.Mesh != nil {
		a.Mesh.Sources = []string{path}
	}
	return a, nil
}

func read(root hdf5.Node) (*Archive, error) {
	notes, err := archived.Check(root)
	if err != nil {
		return nil, err
	}
	members, err := root.Members()
	if err != nil {
		return nil, err
	}
	a := &Archive{Notes: notes}
	for _, n := range members {
		if err := a.readMember(n); err != nil {
			return nil, err
		}
	}
	return a, a.countVertices(root)
}

func (a *Archive) readMember(n hdf5.Node) (err error) {
	switch n.Name() {
	case "points":
		a.Points, err = hdfmesh.Points(n)
	case "simplices":
		err = each(n, a.readLevel)
	case "orientation":
		err = archived.Optional(n, &a.Orientation)
	case "transport":
		a.Transport, err = readArray(n)
	case "frames":
		a.Frames, err = readArray(n)
	case "cochains":
		err = each(n, a.readCochain)
		slices.SortStableFunc(a.Cochains, func(x, y Cochain) int { return strings.Compare(x.Name, y.Name) })
	case "mesh":
		a.Mesh, err = archived.Mesh(n)
	case "glued":
		a.Glued, err = archived.Links(n)
	case "node":
		err = archived.Optional(n, &a.Node)
	case "cell":
		err = archived.Optional(n, &a.Cell)
	default:
		a.Notes = append(a.Notes, fmt.Sprintf("%q is no part of the archive's format, and was passed over", n.Path))
	}
	return err
}

func each(group hdf5.Node, read func(hdf5.Node) error) error {
	members, err := group.Members()
	for _, n := range members {
		if err := read(n); err != nil {
			return err
		}
	}
	return err
}

func (a *Archive) readLevel(n hdf5.Node) error {
	k, err := strconv.Atoi(n.Name())
	if err != nil || strconv.Itoa(k) != n.Name() || k < 0 {
		return n.Errorf("the name must be a dimension, as in /simplices/2")
	} else if err := limits.AtMost("dimensions", k, limits.MaxDimension); err != nil {
		return n.Errorf("%w", err)
	}
	d, err := n.Dataset()
	if err != nil {
		return err
	} else if d.Rows() > 0 && (len(d.Shape) > 2 || d.Columns() != k+1) {
		return d.Errorf("has shape %s, not (n, %d)", hdf5.FormatShape(d.Shape), k+1)
	}
	rows, err := hdf5.Read[int32](d)
	if k == 0 {
		for i, v := range rows {
			if int(v) != i {
				return d.Errorf("row %d holds %d; vertices are numbered 0, 1, 2, … and need no list", i, v)
			}
		}
		a.Vertices = len(rows)
		return err
	}
	for len(a.Simplices) <= k {
		a.Simplices = append(a.Simplices, nil)
	}
	a.Simplices[k] = rows
	return err
}

func readArray(n hdf5.Node) (*Array, error) {
	d, err := n.Dataset()
	if err != nil {
		return nil, err
	}
	array := &Array{Shape: d.Shape}
	if d.Class == hdf5.Complex {
		array.Complex, err = hdf5.Read[complex128](d)
	} else {
		array.Real, err = hdf5.Read[float64](d)
	}
	return array, err
}

func (a *Archive) readCochain(n hdf5.Node) error {
	array, err := readArray(n)
	if err != nil {
		return err
	}
	name, nameErr := archived.Name(n)
	degree, degreeErr := n.Int("degree")
	kind, kindErr := n.Text("kind")
	a.Cochains = append(a.Cochains, Cochain{name, degree, kind, *array})
	return cmp.Or(nameErr, degreeErr, kindErr)
}

// maxIsolated bounds the vertices that a file claims without listing them anywhere.
const maxIsolated = 1 << 24

// countVertices goes by the points, else a stored count, else any array with a row for each vertex,
// else the largest index.
func (a *Archive) countVertices(root hdf5.Node) (err error) {
	if a.Points != nil {
		a.Vertices = len(a.Points) / 3
		return nil
	}
	listed, largest := a.listedVertices(), -1
	mentions := listed
	for _, rows := range a.Simplices {
		if len(rows) > 0 {
			mentions, largest = mentions+len(rows), max(largest, int(slices.Max(rows)))
		}
	}
	if root.Has("vertices") {
		a.Vertices, err = root.Int("vertices")
	} else {
		a.Vertices = cmp.Or(listed, largest+1)
	}
	if a.Vertices > mentions+maxIsolated {
		return fmt.Errorf("there would be %d vertices, nearly all in no simplex; number them from 0 without gaps",
			a.Vertices)
	}
	return err
}

// listedVertices returns the length of an array that has a row for each vertex, or 0.
func (a *Archive) listedVertices() int {
	for _, c := range a.Cochains {
		if c.Degree == 0 && len(c.Shape) > 0 {
			return c.Shape[0]
		}
	}
	if a.Frames != nil && len(a.Frames.Shape) > 0 {
		return a.Frames.Shape[0]
	}
	return a.Vertices
}
