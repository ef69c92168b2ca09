package exodus

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// results tells how the fields of each step are made.
type results struct {
	times                     []float64
	onPoints, onCells, global []fieldSource
}

// A fieldSource tells where a field is. Each component is made of pieces, and is 0 if it has none.
type fieldSource struct {
	name       string
	labels     []string
	components [][]piece
}

// A piece says that entry offset + i·stride of a variable goes to the tuple rows[i] or, without rows, first + i.
type piece struct {
	variable string
	// timed tells that the entries are counted within the row of the step.
	timed                 bool
	offset, stride, count int
	first                 int
	rows                  []int32
	// owner names the set of the piece, order is its place among the sets, and rank tells what kind it is.
	owner       string
	order, rank int
}

// pieceCost is about the memory that a piece and its name take, counted in values.
const pieceCost = 32

// scalars gathers the pieces of each name, in the order in which the names appear.
type scalars struct {
	names  []string
	pieces map[string][]piece
}

func (s *scalars) add(name string, p piece) {
	if s.pieces == nil {
		s.pieces = map[string][]piece{}
	}
	if s.pieces[name] == nil {
		s.names = append(s.names, name)
	}
	s.pieces[name] = append(s.pieces[name], p)
}

// A variableFinder gathers the variables of a file.
type variableFinder struct {
	*reader
	onPoints, onCells, global scalars
	// wide has the nodal variables with several components, which meshio writes.
	wide []fieldSource
	// titles has the names of each kind of variable, such as "elem".
	titles map[string][]string
}

func (r *reader) findResults() *results {
	if r.err != nil {
		return nil
	}
	f := &variableFinder{reader: r, titles: map[string][]string{}}
	times := r.readTimes()
	if len(times) > 0 {
		f.findVariables()
	}
	if len(times) <= 1 && len(f.onPoints.names)+len(f.onCells.names)+len(f.global.names)+len(f.wide) == 0 {
		times = nil // Meshers write one step with nothing in it.
	}
	f.findAttributes(&f.onPoints, "nattrb", "nattrib_name", piece{count: r.m.NumPoints()})
	for i, b := range r.blocks {
		f.findAttributes(&f.onCells, numbered("attrib", i), numbered("attrib_name", i),
			piece{first: b.first, count: b.count})
	}
	onPoints := append(r.fieldsOf(f.onPoints, r.m.NumPoints()), f.wide...)
	return &results{times, onPoints, r.fieldsOf(f.onCells, r.m.NumCells()), r.combine(f.global)}
}

func (r *reader) readTimes() []float64 {
	times := r.reals("time_whole", anyLength)
	r.check(limits.AtMost("time steps", len(times), limits.MaxSteps))
	if slices.ContainsFunc(times, func(t float64) bool { return math.IsNaN(t) || math.IsInf(t, 0) }) {
		assemble.Notef(r.m, "some steps have no time, so the steps' numbers stand for all times")
		for i := range times {
			times[i] = float64(i)
		}
	}
	return times
}

// title returns the name of variable i of a kind. A repeated name gets the variable's number.
func (f *variableFinder) title(kind string, i int) string {
	titles, known := f.titles[kind]
	if !known {
		if shape := f.shape("name_"+kind+"_var", 2); shape != nil {
			titles = f.names("name_"+kind+"_var", shape[0])
		}
		seen := map[string]bool{}
		for k, title := range titles {
			if seen[title] && title != "" {
				titles[k] = fmt.Sprintf("%s_%d", title, k+1)
			}
			seen[title] = true
		}
		f.titles[kind] = titles
	}
	if i < len(titles) && titles[i] != "" {
		return titles[i]
	}
	return numbered(kind+"_var", i)
}

// valuesName matches the values of one variable on the nodes, or on one block or set.
var valuesName = regexp.MustCompile(
	`^vals_(nod|elem|nset|sset|elset)_var([1-9]\d{0,8})(?:(eb|ns|ss|es)([1-9]\d{0,8}))?$`)

func (f *variableFinder) findVariables() {
	// Older files have all nodal variables in one array.
	if shape := f.shape("vals_nod_var", 3); shape != nil && f.fits("vals_nod_var", shape[2], f.m.NumPoints()) {
		for i := 0; i < shape[1] && f.spend(pieceCost); i++ {
			p := piece{variable: "vals_nod_var", timed: true, offset: i * shape[2], stride: 1, count: shape[2]}
			f.onPoints.add(f.title("nod", i), p)
		}
	}
	if shape := f.shape("vals_glo_var", 2); shape != nil {
		for i := 0; i < shape[1] && f.spend(pieceCost); i++ {
			f.global.add(f.title("glo", i), piece{variable: "vals_glo_var", timed: true, offset: i, count: 1})
		}
	}
	// The file may list the others in any order, which is put right by their numbers.
	found := map[int][][]string{}
	for _, name := range f.file.Names() {
		if match := valuesName.FindStringSubmatch(name); match != nil {
			number, _ := strconv.Atoi(match[2])
			found[number] = append(found[number], match)
		}
	}
	for _, number := range slices.Sorted(maps.Keys(found)) {
		for _, match := range found[number] {
			owner, _ := strconv.Atoi(cmp.Or(match[4], "1"))
			f.addValues(match[0], f.title(match[1], number-1), match[3], owner-1)
		}
	}
}

// addValues adds a variable that lies on the block or set i with a prefix, or without one on the nodes.
func (f *variableFinder) addValues(variable, title, prefix string, i int) {
	v := f.find(variable)
	if v == nil {
		return
	}
	p, to := piece{variable: variable, timed: true, stride: 1}, &f.onCells
	switch {
	case prefix == "":
		p.count, to = f.m.NumPoints(), &f.onPoints
	case prefix == "eb" && i < len(f.blocks):
		p.first, p.count = f.blocks[i].first, f.blocks[i].count
	case i < len(f.members[prefix]):
		set := f.members[prefix][i]
		p.rows, p.count, p.owner, p.order, p.rank = set.rows, len(set.rows), set.name, i, ofSet
	}
	if prefix == "ns" {
		to = &f.onPoints
	}
	shape := v.Shape()
	if len(shape) < 2 || len(shape) > 2 && prefix != "" {
		f.failf("variable %s has %d dimensions, not 2", variable, len(shape))
		return
	}
	width, err := limits.Product("components", shape[2:]...)
	if !f.fits(variable, shape[1], p.count) || !f.check(err) ||
		!f.check(limits.AtMost("components", width, limits.MaxComponents)) || width == 0 {
		return
	}
	if width == 1 {
		to.add(title, p)
		return
	}
	field := fieldSource{name: title}
	for p.stride = width; p.offset < width && f.spend(pieceCost); p.offset++ {
		field.components = append(field.components, []piece{p})
	}
	f.wide = append(f.wide, field)
}

func (f *variableFinder) fits(variable string, found, needed int) bool {
	if found != needed {
		f.failf("variable %s has values for %d items, where there are %d", variable, found, needed)
	}
	return f.err == nil
}

// findAttributes adds the columns of a table of attributes, such as the thickness of shells. p tells where they lie.
func (f *variableFinder) findAttributes(to *scalars, variable, titles string, p piece) {
	shape := f.shape(variable, 2)
	if shape == nil || !f.fits(variable, shape[0], p.count) || p.count == 0 {
		return
	}
	p.variable, p.stride, p.owner, p.rank = variable, shape[1], "attribute", ofAttribute
	if !f.spend(pieceCost * shape[1]) {
		return
	}
	for i, title := range f.names(titles, shape[1]) {
		p.offset = i
		to.add(cmp.Or(title, numbered("attribute_", i)), p)
	}
}

// load gives m the fields of a step.
func (plan *results) load(a *arrays, step int, m *mesh.Mesh) error {
	l := loader{arrays: a, step: step, read: map[string][]float64{}}
	m.PointFields = l.fields(plan.onPoints, m.NumPoints())
	m.CellFields = l.fields(plan.onCells, m.NumCells())
	m.GlobalFields = l.fields(plan.global, 1)
	return a.err
}
