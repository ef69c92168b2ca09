package ensight

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// A geometry is the parts of one step as a mesh, which still has the ghosts and the blanked cells.
type geometry struct {
	*mesh.Mesh
	encoding
	parts    []*part
	byNumber map[int]*part
	// nodes counts those of all parts, which numbering takes to the points of the mesh.
	nodes     int
	numbering assemble.Numbering
	// hidden marks the cells that are left out. It may be shorter than the cells.
	hidden []bool
}

// A part has its own nodes, from first on.
type part struct {
	number, first, nodes int
	name                 string
	sections             []section
	dimension            int
}

// A section is the cells from first on, which have one type of element or are a structured block.
type section struct {
	kind     string
	first, n int
}

// elements has the shape and the number of nodes of each type. The quadratic ones have VTK's order, but for bar3.
var elements = map[string]struct {
	shape mesh.CellType
	nodes int
}{
	"point": {mesh.Vertex, 1}, "bar2": {mesh.Line, 2}, "bar3": {mesh.Line, 3},
	"tria3": {mesh.Triangle, 3}, "tria6": {mesh.Triangle, 6}, "quad4": {mesh.Quad, 4}, "quad8": {mesh.Quad, 8},
	"tetra4": {mesh.Tetra, 4}, "tetra10": {mesh.Tetra, 10}, "pyramid5": {mesh.Pyramid, 5},
	"pyramid13": {mesh.Pyramid, 13}, "penta6": {mesh.Wedge, 6}, "penta15": {mesh.Wedge, 15},
	"hexa8": {mesh.Hexahedron, 8}, "hexa20": {mesh.Hexahedron, 20},
}

// typeOf returns a type of element as the mesh has it, with the place of each of its nodes there.
func typeOf(kind string) (t mesh.CellType, to []int) {
	e := elements[kind]
	if e.nodes == e.shape.NumNodes() {
		return e.shape, nil
	}
	t, _ = mesh.TypeOf(e.shape, 2, e.nodes)
	if kind == "bar3" {
		return t, []int{0, 2, 1}
	}
	return t, vtkcell.Order{NewWedges: true}.Layout(t).Nodes
}

// A geometryReader reads one step of a geometry file.
type geometryReader struct {
	*decoder
	*geometry
	// nodeIDs and elementIDs are off, assign, given or ignore. The file lists the last two kinds.
	nodeIDs, elementIDs string
	store               mesh.FaceStore
	winder              assemble.Winder
}

func isListed(ids string) bool { return ids == "given" || ids == "ignore" }

// readGeometry leaves the parts apart.
func readGeometry(d *decoder) *geometry {
	g := &geometry{Mesh: &mesh.Mesh{Format: "EnSight Gold"}, byNumber: map[int]*part{}}
	r := &geometryReader{decoder: d, geometry: g}
	d.line()
	d.line()
	r.nodeIDs, r.elementIDs = r.idLine("node"), r.idLine("element")
	var p *part
	for words := d.keywords(); words != nil; words = d.keywords() {
		kind, isGhost := strings.CutPrefix(words[0], "g_")
		first := g.NumCells()
		switch {
		case kind == "extents" && d.isBinary:
			d.Take(6 * 4)
		case kind == "extents":
			for d.More() && !strings.HasPrefix(string(d.Peek()), "part") {
				d.Line()
			}
		case kind == "part":
			p = r.beginPart()
		case p == nil:
			d.Expected("part", []byte(words[0]))
		case kind == "coordinates" && p.nodes == 0:
			n := d.count("nodes", 3)
			r.readIDs(&g.PointIDs, r.nodeIDs, n)
			d.tuples(r.addNodes(p, n), 3)
		case kind == "block" && p.nodes == 0:
			r.readBlock(p, words[1:])
		default:
			r.readSection(p, kind)
		}
		if p != nil && kind != "part" && kind != "coordinates" && d.Err() == nil {
			p.sections = append(p.sections, section{words[0], first, g.NumCells() - first})
		}
		for c := first; c < g.NumCells() && isGhost; c++ {
			g.hide(c)
		}
	}
	if len(g.parts) == 0 {
		d.Expected("part", nil)
	}
	g.encoding = d.encoding
	return g
}

func (r *geometryReader) idLine(of string) string {
	words := r.keywords()
	if len(words) < 3 || words[0] != of || words[1] != "id" {
		r.Expected(of+" id", []byte(strings.Join(words, " ")))
		return ""
	}
	return words[2]
}

func (r *geometryReader) beginPart() *part {
	p := &part{number: r.int(), first: r.NumPoints()}
	if !r.Binary {
		r.Line()
	}
	p.name = r.line()
	if r.byNumber[p.number] != nil {
		_ = r.Failf("there are two parts %d", p.number)
	}
	r.parts, r.byNumber[p.number] = append(r.parts, p), p
	return p
}

// addNodes gives a part its nodes, and returns their coordinates to be filled.
func (r *geometryReader) addNodes(p *part, n int) []float64 {
	if !r.Check(limits.Count("points", r.nodes+n)) {
		return nil
	}
	if len(r.Points)+3*n > cap(r.Points) {
		r.Points = assemble.Grow(r.Points, 3*(n+n/4))
	}
	p.nodes, r.nodes = n, r.nodes+n
	r.Points = r.Points[:3*r.nodes]
	return r.Points[3*p.first:]
}

func (r *geometryReader) readIDs(ids *[]int64, mode string, n int) {
	if !isListed(mode) {
		return
	}
	for _, id := range r.list("ids", n) {
		if mode == "given" {
			*ids = append(*ids, int64(id))
		}
	}
}

func (g *geometry) hide(c int) {
	g.hidden = append(g.hidden, make([]bool, max(c+1-len(g.hidden), 0))...)
	g.hidden[c] = true
}

func (r *geometryReader) readSection(p *part, kind string) {
	e, isFixed := elements[kind]
	if !isFixed && kind != "nsided" && kind != "nfaced" {
		r.Expected("a type of element, or part", []byte(kind))
		return
	}
	n := r.count("elements", max(e.nodes, 1))
	r.readIDs(&r.CellIDs, r.elementIDs, n)
	switch kind {
	case "nsided":
		loops := r.readLoops(p, r.list("elements", n))
		for i := range loops.Len() {
			r.AddCell(mesh.Polygon, loops.Row(i)...)
		}
	case "nfaced":
		counts := r.list("elements", n)
		loops := r.readLoops(p, r.list("faces", r.sum(counts, 1)))
		var faces [][]int32
		for i, next := 0, 0; i < n && r.Err() == nil; i++ {
			for faces = faces[:0]; len(faces) < int(counts[i]); next++ {
				faces = append(faces, loops.Row(next))
			}
			r.winder.Outward(r.Points, r.store.AddPolyhedron(r.Mesh, faces))
		}
	default:
		t, to := typeOf(kind)
		nodes, err := assemble.Extend(r.Mesh, t, n)
		r.Check(err)
		r.ints(nodes, e.nodes, func(rows []int32) error {
			assemble.PermuteEach(rows, to)
			return assemble.Rebase(rows, p.first, p.nodes)
		})
	}
}

// sum adds the sizes of some lists, each of which must have a least size.
func (r *geometryReader) sum(sizes []int32, least int32) (total int) {
	for _, size := range sizes {
		if size < least {
			_ = r.Failf("an element or a face has the size %d", size)
			return 0
		}
		total += int(size)
	}
	return total
}

// readLoops reads polygons of the given sizes.
func (r *geometryReader) readLoops(p *part, sizes []int32) assemble.Table {
	loops := assemble.Table{Offsets: []int32{0}, Values: r.list("nodes of faces", r.sum(sizes, 3))}
	if !r.Check(assemble.Rebase(loops.Values, p.first, p.nodes)) {
		return assemble.Table{}
	}
	for i, size := range sizes {
		loops.Offsets = append(loops.Offsets, loops.Offsets[i]+size)
	}
	return loops
}

// readBlock reads a structured part, whose line has the given options.
func (r *geometryReader) readBlock(p *part, options []string) {
	has := func(option string) bool { return slices.Contains(options, option) }
	size := [3]int{r.int(), r.int(), r.int()}
	for k := 0; k < 3 && has("range"); k++ {
		lowest := r.int()
		size[k] = r.int() - lowest + 1
	}
	n, err := limits.Product("nodes", size[:]...)
	// A node and its cell take about 64 bytes, and a uniform block has none of them in the file.
	if !r.Check(cmp.Or(err, limits.Expansion(64*int64(r.nodes+n), int64(len(r.Data))))) {
		return
	}
	lattice, first := assemble.NewLattice(p.first, size), r.NumCells()
	switch {
	case has("uniform"):
		numbers := append(r.reals("numbers", 6), make([]float64, 6)...)
		fillBox(r.addNodes(p, n), size, func(k, i int) float64 { return numbers[k] + float64(i)*numbers[3+k] })
	case has("rectilinear"):
		axes := [3][]float64{r.reals("nodes", size[0]), r.reals("nodes", size[1]), r.reals("nodes", size[2])}
		fillBox(r.addNodes(p, n), size, func(k, i int) float64 { return axes[k][i] })
	case r.fits("nodes", n, 3):
		r.tuples(r.addNodes(p, n), 3)
	}
	if r.Err() != nil || !r.Check(lattice.AddCells(r.Mesh)) {
		return
	}
	if has("iblanked") {
		flags := r.list("flags", n)
		for c := first; c < r.NumCells() && flags != nil; c++ {
			if slices.ContainsFunc(r.Cell(c), func(node int32) bool { return flags[int(node)-p.first] == 0 }) {
				r.hide(c)
			}
		}
	}
	r.readBlockLists(first, n)
}

// fillBox sets the points of a block whose coordinate k depends only on the index i along that axis.
func fillBox(points []float64, size [3]int, coordinate func(k, i int) float64) {
	for p := range len(points) / 3 {
		for k, i := range [3]int{p % size[0], p / size[0] % size[1], p / size[0] / size[1]} {
			points[3*p+k] = coordinate(k, i)
		}
	}
}

// readBlockLists reads what may follow the nodes of a block, whose cells are those from first on.
func (r *geometryReader) readBlockLists(first, nodes int) {
	for cells := r.NumCells() - first; r.Err() == nil; {
		start := r.Pos
		switch strings.Join(r.keywords(), " ") {
		case "ghost_flags":
			for i, flag := range r.list("flags", cells) {
				if flag != 0 {
					r.hide(first + i)
				}
			}
		case "node_ids":
			r.readIDs(&r.PointIDs, r.nodeIDs, nodes)
		case "element_ids":
			r.readIDs(&r.CellIDs, r.elementIDs, cells)
		default:
			if r.Err() == nil {
				r.Pos = start
			}
			return
		}
	}
}

// join makes a group of each part, and one point of the nodes that parts have in one place. Two parts of the
// highest dimension stay apart where they give their nodes different ids.
func (g *geometry) join() {
	starts, top := make([]int, 0, len(g.parts)+1), g.Dimension()
	for _, p := range g.parts {
		starts = append(starts, p.first)
		if len(p.sections) == 0 {
			continue
		}
		last := p.sections[len(p.sections)-1]
		cells := assemble.Range(p.sections[0].first, last.first+last.n-p.sections[0].first)
		assemble.AddSorted(g.Mesh, cmp.Or(p.name, "part_"+strconv.Itoa(p.number)), p.number, cells)
		for _, s := range p.sections {
			if s.n > 0 {
				p.dimension = max(p.dimension, g.Types[s.first].Dimension())
			}
		}
	}
	if len(g.PointIDs) != g.nodes {
		g.PointIDs = nil
	}
	isTop := func(node int32) bool {
		i, _ := slices.BinarySearch(starts, int(node)+1)
		return g.parts[i-1].dimension == top
	}
	joints := assemble.NewJoints(g.Points)
	joints.JoinEqual(append(starts, g.nodes), func(p, q int32) int {
		switch {
		case g.PointIDs == nil || g.PointIDs[p] == g.PointIDs[q]:
			return 2
		case isTop(p) && isTop(q):
			return 0
		}
		return 1
	})
	g.numbering = joints.Apply(g.Mesh)
	g.PointIDs = g.distinct(g.PointIDs, g.NumPoints(), "nodes")
	g.CellIDs = g.distinct(g.CellIDs, g.NumCells(), "elements")
}

// distinct returns the ids if they tell n items apart.
func (g *geometry) distinct(ids []int64, n int, of string) []int64 {
	if _, repeated := assemble.NewIndex(ids); ids != nil && (repeated >= 0 || len(ids) != n) {
		assemble.Notef(g.Mesh, "the ids of the %s are left out, since they do not tell those of the parts apart", of)
		return nil
	}
	return ids
}
