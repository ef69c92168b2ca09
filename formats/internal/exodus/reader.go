package exodus

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

// A reader makes the mesh of a file.
type reader struct {
	arrays
	m *mesh.Mesh
	// axes is the number of coordinates, and flat tells that all points have the same z.
	axes int
	flat bool

	blocks []block
	// elements counts the cells that the blocks list, and dimension is their highest.
	elements, dimension int
	// members gives the cells or points of each set in the file's order, by the set's prefix.
	members map[string][]members
}

// members are the cells or the points of the set with some name.
type members struct {
	name string
	rows []int32
}

// A label is the id and the name of a block or a set.
type label struct {
	id   int
	name string
}

// labels lists the blocks or sets with a prefix such as "eb". One without a name is called like block_7.
func (r *reader) labels(prefix, kind string) []label {
	ids := r.ints(prefix+"_prop1", anyLength)
	names := r.names(prefix+"_names", len(ids))
	labels := make([]label, len(names))
	for i, name := range names {
		labels[i] = label{int(ids[i]), cmp.Or(name, fmt.Sprintf("%s_%d", kind, ids[i]))}
	}
	return labels
}

// readNodes reads the coordinates, which are a variable for each axis or, in older files, the rows of one.
func (r *reader) readNodes() {
	var columns [][]float64
	for _, name := range []string{"coordx", "coordy", "coordz"} {
		if column := r.reals(name, anyLength); column != nil {
			columns = append(columns, column)
		}
	}
	if shape := r.shape("coord", 2); columns == nil && shape != nil && shape[1] > 0 {
		columns = slices.Collect(slices.Chunk(r.reals("coord", anyLength), shape[1]))
	}
	if columns == nil {
		r.withoutNodes()
		return
	}
	n := len(columns[0])
	if len(columns) > 3 || slices.ContainsFunc(columns, func(c []float64) bool { return len(c) != n }) {
		r.failf("the coordinates are not up to three lists of one length")
	}
	if !r.check(limits.Count("nodes", n)) {
		return
	}
	r.axes, r.flat, r.m.Points = len(columns), true, huge.Make[float64](3*n)
	for axis, column := range columns {
		for i, x := range column {
			if !(math.Abs(x) <= math.MaxFloat64) {
				r.failf("node %d has a coordinate that is not finite, or was never written", i+1)
				return
			}
			r.m.Points[3*i+axis] = x
			r.flat = r.flat && (axis < 2 || x == column[0])
		}
	}
	r.m.PointIDs = r.ids("node_num_map", n)
}

// withoutNodes accepts an Exodus file that has no nodes, as an idle rank or a history of global variables leaves it.
func (r *reader) withoutNodes() {
	r.axes = 3
	if shape := r.shape("coor_names", 2); shape != nil {
		r.axes = min(shape[0], 3)
	} else if r.find("time_whole") == nil && r.find("eb_prop1") == nil {
		r.check(source.Unsupportedf("the file is NetCDF, but not Exodus II: it has no variable coordx or coord"))
	}
}

// ids returns a map of n ids, or else 1 to n.
func (r *reader) ids(name string, n int) []int64 {
	ids := r.ints(name, n)
	if ids != nil {
		return ids
	}
	ids = huge.Make[int64](n)
	for i := range ids {
		ids[i] = int64(i + 1)
	}
	return ids
}

// omissions gives, for the start of a variable's name, what is not read.
var omissions = [][2]string{
	{"ed_prop1", "edge blocks"},
	{"es_prop1", "edge sets"},
	{"fs_prop1", "face sets"},
	{"nm_prop1", "further node maps"},
	{"em_prop1", "further element maps"},
	{"assembly_entity", "assemblies"},
	{"blob_entity", "blobs"},
	{"frame_", "coordinate frames"},
	{"vals_edge_var", "edge variables"},
	{"vals_face_var", "face variables"},
	{"vals_red_", "reduction variables"},
	{"nsattrb", "attributes of node sets"},
	{"ssattrb", "attributes of side sets"},
}

func (r *reader) noteOmissions() {
	var left []string
	leave := func(what string) {
		if !slices.Contains(left, what) {
			left = append(left, what)
		}
	}
	for _, name := range r.file.Names() {
		for _, omission := range omissions {
			if strings.HasPrefix(name, omission[0]) {
				leave(omission[1])
			}
		}
		if strings.HasPrefix(name, "dist_fact_") && slices.ContainsFunc(r.reals(name, anyLength), isWeight) {
			leave("distribution factors")
		}
	}
	if r.find("fa_prop1") != nil && r.m.Faces == nil {
		leave("face blocks")
	}
	if left != nil {
		assemble.Notef(r.m, "the file's %s are left out", strings.Join(left, ", "))
	}
}

// isWeight tells a distribution factor from the 1, or the 0, that writers put where they have none.
func isWeight(factor float64) bool { return factor != 1 && factor != 0 && !math.IsNaN(factor) }
