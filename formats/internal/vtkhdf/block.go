package vtkhdf

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// A block reads one step of a data set. Each dataset holds the partitions of all
// steps end to end, so the block keeps its place in each. It keeps its earliest error too.
type block struct {
	hdf5.Node
	steps    hdf5.Node
	step     int
	unwanted source.Unwanted
	// part is the next partition, counted through all steps.
	part int
	next map[string]int
	err  error
}

// maxPartitions bounds the partitions of one step, each of which costs some reads even if it is empty.
const maxPartitions = 1 << 17

func readBlock(ctx context.Context, n hdf5.Node, step int, unwanted source.Unwanted) (*mesh.Mesh, error) {
	b := &block{Node: n, steps: n.Child("Steps"), step: step, next: map[string]int{}, unwanted: unwanted}
	kind, err := typeOf(n)
	readCells := b.gridCells
	switch {
	case err != nil:
		return nil, err
	case kind == "PolyData":
		readCells = b.polyCells
	case kind != "UnstructuredGrid":
		return nil, source.Unsupportedf(
			"%s: holds %q; of VTKHDF, unstructured grids and polygonal data can be read", n.Path, kind)
	}
	count := b.seek(kind == "PolyData")
	if err := limits.AtMost("partitions", count, maxPartitions); err != nil {
		return nil, n.Errorf("%w", err)
	}
	var parts []*mesh.Mesh
	for range count {
		parts = append(parts, b.readPart(readCells))
		if err := cmp.Or(b.err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	m, err := assemble.Partitions(parts)
	if err != nil {
		return nil, err
	}
	b.readGlobals(m)
	return m, b.err
}

func (b *block) check(err error) bool {
	b.err = cmp.Or(b.err, err)
	return b.err == nil
}

// rows reads n rows of a dataset with the given number of columns. It returns nil after an error.
func rows[T hdf5.Number](b *block, at hdf5.Node, lo, n, columns int) []T {
	a, err := at.Dataset()
	if err == nil && n > 0 && a.Columns() != columns {
		err = a.Errorf("has %d columns, not %d", a.Columns(), columns)
	}
	if !b.check(err) {
		return nil
	}
	values, err := hdf5.ReadRows[T](a, lo, n)
	b.check(err)
	return values
}

// take reads the next n rows of a dataset.
func take[T hdf5.Number](b *block, name string, n, columns int) []T {
	b.next[name] += n
	return rows[T](b, b.Child(name), b.next[name]-n, n, columns)
}

// entry returns one number from a table of counts or offsets.
func (b *block) entry(table hdf5.Node, row, column, columns int) int {
	values := rows[int64](b, table, row, 1, columns)
	if b.err != nil {
		return 0
	} else if v := values[column]; v < 0 || v > limits.MaxDatasetBytes {
		b.check(table.Errorf("row %d holds %d, which is no count or offset", row, v))
		return 0
	}
	return int(values[column])
}

// count returns the current partition's entry in a table of counts.
func (b *block) count(name string) int {
	n := b.entry(b.Child(name), b.part, 0, 1)
	if err := limits.Count("entries", n); err != nil {
		b.check(b.Child(name).Errorf("%w", err))
		return 0
	}
	return n
}

// offset returns the step's entry in a table under Steps, or otherwise if there is no such table.
func (b *block) offset(name string, otherwise int) int {
	if table := b.steps.Child(name); table.Exists() {
		return b.entry(table, b.step, 0, 1)
	}
	return otherwise
}

// seek moves to the start of the step, and returns its number of partitions.
func (b *block) seek(poly bool) int {
	counts, err := b.Child("NumberOfPoints").Dataset()
	if !b.check(err) {
		return 0
	}
	parts := counts.Rows()
	if !b.steps.Exists() {
		return parts
	}
	steps, err := b.steps.Int("NSteps")
	if !b.check(err) {
		return 0
	}
	if steps > 0 && parts%steps == 0 {
		parts /= steps
	}
	parts, b.part = b.offset("NumberOfParts", parts), b.offset("PartOffsets", 0)
	b.next["Points"] = b.offset("PointOffsets", 0)
	b.next["PointData"] = b.next["Points"]
	if poly {
		for i, section := range vtkcell.PolySections {
			b.seekCells(section.HDF+"/", i, len(vtkcell.PolySections))
		}
	} else {
		b.seekCells("", 0, 1)
		b.seekFaces()
	}
	return parts
}

// seekCells finds the step in one list of cells. Offsets has an extra entry for each earlier partition.
func (b *block) seekCells(group string, column, columns int) {
	cells := b.entry(b.steps.Child("CellOffsets"), b.step, column, columns)
	b.next["CellData"] += cells
	b.next[group+"Types"] = cells
	b.next[group+"Offsets"], b.next[group+"PolyhedronOffsets"] = cells+b.part, cells+b.part
	b.next[group+"Connectivity"] = b.entry(b.steps.Child("ConnectivityIdOffsets"), b.step, column, columns)
}

// seekFaces sums the counts of earlier partitions, which every writer gets right; the tables under Steps vary.
func (b *block) seekFaces() {
	if !b.Child("FaceOffsets").Exists() {
		return
	}
	b.next["FaceOffsets"] = b.part
	for _, names := range [][2]string{
		{"FaceOffsets", "NumberOfFaces"},
		{"FaceConnectivity", "NumberOfFaceConnectivityIds"},
		{"PolyhedronToFaces", "NumberOfPolyhedronToFaceIds"},
	} {
		for _, n := range rows[int32](b, b.Child(names[1]), 0, b.part, 1) {
			b.next[names[0]] += int(n)
		}
	}
}

func (b *block) readPart(readCells func() vtkcell.Cells) *mesh.Mesh {
	m := &mesh.Mesh{Points: take[float64](b, "Points", b.count("NumberOfPoints"), 3)}
	cells := readCells()
	m.PointFields = b.readFields(m, "PointData", m.NumPoints())
	m.CellFields = b.readFields(m, "CellData", len(cells.Types))
	if b.err != nil {
		return nil
	} else if err := vtkcell.Decode(m, cells, vtkcell.Order{}); err != nil {
		b.check(b.Errorf("partition %d: %w", b.part, err))
	}
	b.part++
	return m
}

// arrays yields the numeric datasets of a group, and notes the others.
func (b *block) arrays(m *mesh.Mesh, group string) func(func(string, *hdf5.Array) bool) {
	return func(yield func(string, *hdf5.Array) bool) {
		members, err := b.Child(group).Members()
		b.check(err)
		for _, n := range members {
			if n.IsGroup() {
				assemble.Notef(m, "%q is a group and no array, and is left out", n.Path)
			} else if a, err := n.Dataset(); !b.check(err) {
				return
			} else if a.Class != hdf5.Integer && a.Class != hdf5.Float {
				assemble.Notef(m, "%q holds %v, and is left out", n.Path, a.Class)
			} else if !yield(n.Name(), a) {
				return
			}
		}
	}
}

func (b *block) readFields(m *mesh.Mesh, group string, n int) (fields []mesh.Field) {
	// Early files name the array of each role on the group. Later ones mark the array itself.
	marked := map[string]string{}
	for name, a := range b.arrays(m, group) {
		if b.skips(group, name) {
			continue
		}
		key := group + "/" + name
		if _, begun := b.next[key]; !begun {
			b.next[key] = b.offset(group+"Offsets/"+name, b.next[group])
		}
		f, err := hdfmesh.Field(name, a, b.next[key], n)
		if !b.check(err) {
			return nil
		}
		b.next[key] += n
		if g, ok := vtkcell.AsPending(f, false); ok && group == "PointData" {
			m.Groups = append(m.Groups, g)
			continue
		}
		if role, err := b.Child(key).Text("Attribute"); err == nil {
			marked[strings.ToLower(role)] = name
		}
		fields = append(fields, f)
	}
	vtkcell.Assign(fields, func(role string) string {
		name, _ := b.Child(group).Text(role) // Most roles have no array.
		return cmp.Or(marked[strings.ToLower(role)], name)
	})
	return fields
}

// skips reports whether an array of a group is an unwanted field, and no part of the mesh.
func (b *block) skips(group, name string) bool {
	if vtkcell.MayShape(name) || !b.unwanted.Has(name) {
		return false
	}
	own, _ := b.Child(group + "/" + name).Text("Attribute") // Most arrays have no role.
	return !slices.ContainsFunc(vtkcell.ShapingRoles, func(role string) bool {
		holder, _ := b.Child(group).Text(role)
		return holder == name || strings.EqualFold(own, role)
	})
}

func (b *block) readGlobals(m *mesh.Mesh) {
	for name, a := range b.arrays(m, "FieldData") {
		lo, n, width := 0, a.Rows(), a.Columns()
		if offsets := b.steps.Child("FieldDataOffsets/" + name); offsets.Exists() {
			lo, n = b.entry(offsets, b.step, 0, 1), 1
		}
		if sizes := b.steps.Child("FieldDataSizes/" + name); sizes.Exists() {
			width, n = b.entry(sizes, b.step, 0, 2), b.entry(sizes, b.step, 1, 2)
		}
		f, err := hdfmesh.Field(name, a, lo, n)
		if b.check(err) && 0 < width && width < f.Components {
			f.Values, f.Ints = leading(f.Values, f.Components, width), leading(f.Ints, f.Components, width)
			f.Components = width
		}
		m.GlobalFields = append(m.GlobalFields, f)
	}
}

// leading cuts each row of a table to its leading columns, in place.
func leading[T any](table []T, columns, keep int) []T {
	out := table[:0]
	for lo := 0; lo < len(table); lo += columns {
		out = append(out, table[lo:lo+keep]...)
	}
	return out
}
