package openfoam

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// A topology is the mesh without its coordinates. It has the cells, then the faces of the patches, and
// then the inner faces that are in zones.
type topology struct {
	*mesh.Mesh
	parts  []*part
	points int
}

// A part is a processor's mesh, with its place in the whole.
type part struct {
	*polyMesh
	rank int
	// cellRows and pointRows are nil if the part is alone.
	cellRows, pointRows []int32
	// patchRows has the cell that the earliest face of each patch is. A cut has none, unless it is open.
	patchRows map[*patch]int
	zoneFaces []zoneFace
}

// A zoneFace is an inner face that is a cell of the mesh.
type zoneFace struct {
	face, row int
	flipped   bool
}

func (r *reader) readTopology() (*topology, error) {
	t := &topology{Mesh: &mesh.Mesh{Format: "OpenFOAM"}}
	cells, nodes := 0, 0
	for i, rank := range r.ranks {
		m, err := r.readPolyMesh(rank, len(r.points[i])/3)
		if err != nil {
			return nil, err
		}
		t.parts = append(t.parts, &part{polyMesh: m, rank: rank, patchRows: map[*patch]int{}})
		t.points, cells, nodes = t.points+m.points, cells+m.cells, nodes+len(m.faces.Values)
	}
	t.Sources, r.sources = r.sources, nil
	if err := cmp.Or(limits.Count("points", t.points), limits.Count("points of faces", nodes)); err != nil {
		return nil, err
	}
	isDecomposed := r.processors[0].folder != "."
	whole := t.parts[0].polyMesh
	if isDecomposed {
		t.Format = fmt.Sprintf("OpenFOAM, decomposed in %d", len(r.processors))
		if err := t.checkCuts(len(r.processors)); err != nil {
			return nil, err
		}
	}
	if len(t.parts) > 1 {
		if err := t.numberPoints(r.points); err != nil {
			return nil, err
		}
		whole = t.reconstruct(cells)
	} else if isDecomposed && len(whole.pointNumbers) == whole.points {
		for _, p := range whole.pointNumbers {
			t.PointIDs = append(t.PointIDs, int64(p))
		}
	}
	// Room for the faces of patches spares a copy of all cells.
	outer := whole.faces.Len() - len(whole.neighbor)
	assemble.Reserve(t.Mesh, cells+outer, 8*cells+4*outer)
	sides := assemble.SidesOf(cells, whole.owner, whole.neighbor)
	if err := assemble.AddSolids(r.ctx, t.Mesh, whole.faces, sides, assemble.Trusted); err != nil {
		return nil, err
	}
	t.addPatches(isDecomposed)
	t.addZones()
	if isDecomposed && len(t.parts) == 1 {
		t.addEmptyGroups()
	}
	return t, nil
}

// addEmptyGroups gives one processor the groups that only others have members of, so that all have the same.
func (t *topology) addEmptyGroups() {
	for _, g := range t.parts[0].declaredGroups() {
		isSame := func(h mesh.Group) bool { return h.Name == g.Name && h.Dimension == g.Dimension }
		if !slices.ContainsFunc(t.Groups, isSame) {
			t.Groups = append(t.Groups, g)
		}
	}
}

// declaredGroups lists the patches, their groups and the zones, with no members. Every processor declares them all.
func (m *polyMesh) declaredGroups() (groups []mesh.Group) {
	for _, p := range m.patches {
		for _, name := range append([]string{p.group()}, p.groups...) {
			if !p.isCut() && !constraints[name] {
				groups = append(groups, mesh.Group{Name: name, Dimension: 2})
			}
		}
	}
	for kind, dimension := range [...]int{cellZones: 3, faceZones: 2, pointZones: 0} {
		for _, z := range m.zones[kind] {
			groups = append(groups, mesh.Group{Name: z.name, Dimension: dimension})
		}
	}
	return groups
}

// checkCuts finds the processors whose folders are missing from the end.
func (t *topology) checkCuts(processors int) error {
	for _, p := range t.parts {
		for _, cut := range p.patches {
			other := cut.entries.integer("neighbProcNo")
			if other >= processors || other < 0 && cut.isCut() {
				return fmt.Errorf("the folder of processor %d is missing, which patch %q needs", other, cut.name)
			}
		}
	}
	return nil
}

// permutation returns the numbers that each part has for its items in the undivided mesh, if every
// part has them and together they are 0, 1, 2 and so on; it also returns how many those are.
func (t *topology) permutation(of func(*part) (numbers []int32, n int)) (rows [][]int32, distinct int) {
	total := 0
	for _, p := range t.parts {
		numbers, n := of(p)
		if len(numbers) != n {
			return nil, 0
		}
		rows, total = append(rows, append([]int32{}, numbers...)), total+n
	}
	used := make([]bool, total+1)
	for _, numbers := range rows {
		if assemble.Outside(numbers, total) >= 0 {
			return nil, 0
		}
		for _, number := range numbers {
			used[number] = true
		}
	}
	distinct = slices.Index(used, false)
	if slices.Contains(used[distinct:], true) {
		return nil, 0
	}
	return rows, distinct
}

// numberPoints gives the points their numbers in the undivided mesh. A mesh that was made or changed in parallel
// has none. There the two sides of a cut list their faces in one order, each from the same point but the other way.
func (t *topology) numberPoints(points [][]float64) error {
	rows, distinct := t.permutation(func(p *part) ([]int32, int) { return p.pointNumbers, p.points })
	if rows != nil {
		for i, p := range t.parts {
			p.pointRows = rows[i]
		}
		t.points = distinct
		return nil
	}
	start := 0
	for _, p := range t.parts {
		p.pointRows, start = assemble.Range(start, p.points), start+p.points
	}
	joints := assemble.NewJoints(slices.Concat(points...))
	for _, p := range t.parts {
		for _, cut := range p.patches {
			if !cut.isCut() {
				continue
			}
			q := t.parts[cut.entries.integer("neighbProcNo")]
			facing := q.facing(cut, p.polyMesh, p.rank)
			for i := range cut.size {
				own := p.faces.Row(cut.start + i)
				if facing == nil || len(q.faces.Row(facing.start+i)) != len(own) {
					return fmt.Errorf("processor %d has no patch that matches %q", q.rank, cut.name)
				}
				for k, point := range q.faces.Row(facing.start + i) {
					joints.Join(p.pointRows[own[(len(own)-k)%len(own)]], q.pointRows[point])
				}
			}
		}
	}
	if n := joints.Numbering(); n.Number != nil {
		for _, p := range t.parts {
			p.pointRows = inRows(n.Number, p.pointRows)
		}
		t.points = len(n.Kept)
	}
	return nil
}

// facing returns the patch of m that is coupled to one of the mesh of another rank, or of the same. It may be nil.
func (m *polyMesh) facing(p *patch, of *polyMesh, rank int) *patch {
	partner := ""
	for _, cyclic := range of.patches {
		if cyclic.name == p.group() {
			partner = cyclic.entries.word("neighbourPatch") //nolint:misspell // It is OpenFOAM's keyword.
		}
	}
	for _, q := range m.patches {
		isAcross := p.kind == "cyclic" || q.entries.integer("neighbProcNo") == rank
		if q.kind == p.kind && q.size == p.size && isAcross && (p.isCut() || q.group() == partner) {
			return q
		}
	}
	return nil
}

// reconstruct returns the faces of all parts, in the numbers of the whole. Each cut is there twice, as a boundary.
func (t *topology) reconstruct(cells int) *polyMesh {
	rows, distinct := t.permutation(func(p *part) ([]int32, int) { return p.cellNumbers, p.cells })
	whole := &polyMesh{faces: assemble.Table{Offsets: []int32{0}}}
	for i, p := range t.parts {
		p.cellRows, whole.cells = assemble.Range(whole.cells, p.cells), whole.cells+p.cells
		if rows != nil && distinct == cells {
			p.cellRows = rows[i]
		}
	}
	add := func(p *part, from, to int) {
		if from == to {
			return
		}
		shift := int32(len(whole.faces.Values)) - p.faces.Offsets[from]
		for _, offset := range p.faces.Offsets[from+1 : to+1] {
			whole.faces.Offsets = append(whole.faces.Offsets, offset+shift)
		}
		points := p.faces.Values[p.faces.Offsets[from]:p.faces.Offsets[to]]
		whole.faces.Values = append(whole.faces.Values, inRows(p.pointRows, points)...)
		whole.owner = append(whole.owner, inRows(p.cellRows, p.owner[from:to])...)
	}
	for _, p := range t.parts {
		add(p, 0, len(p.neighbor))
		whole.neighbor = append(whole.neighbor, inRows(p.cellRows, p.neighbor)...)
	}
	for _, p := range t.parts {
		add(p, len(p.neighbor), p.faces.Len())
	}
	return whole
}

// addFace appends a face of a part as a cell.
func (t *topology) addFace(p *part, face int, flipped bool) int32 {
	nodes := assemble.AddLoop(t.Mesh, p.faces.Row(face))
	for k := 0; k < len(nodes) && p.pointRows != nil; k++ {
		nodes[k] = p.pointRows[nodes[k]]
	}
	if flipped {
		slices.Reverse(nodes[1:])
	}
	return int32(t.NumCells() - 1)
}

// addPatches makes groups of the patches, and of the groups that the case puts them in.
func (t *topology) addPatches(skipCuts bool) {
	var groups assemble.Sets
	for _, p := range t.parts {
		for _, own := range p.patches {
			if skipCuts && own.isCut() {
				continue
			}
			p.patchRows[own] = t.NumCells()
			for i := range own.size {
				t.addFace(p, own.start+i, false)
			}
			groups.AddCells(own.group(), assemble.Range(p.patchRows[own], own.size))
		}
	}
	var ofPatches assemble.Sets
	for _, own := range t.parts[0].patches {
		cells, _ := groups.Cells(own.name)
		for _, name := range own.groups {
			if _, isPatch := groups.Cells(name); !isPatch && !constraints[name] {
				ofPatches.AddCells(name, cells)
			}
		}
	}
	groups.AddTo(t.Mesh)
	ofPatches.AddTo(t.Mesh)
}

func (t *topology) addZones() {
	var zones assemble.Sets
	for _, p := range t.parts {
		for _, z := range p.zones[cellZones] {
			zones.AddCells(z.name, inRows(p.cellRows, z.members))
		}
		rows := map[int32]int32{}
		for _, z := range p.zones[faceZones] {
			zones.AddCells(z.name, t.addZoneFaces(p, z, rows))
		}
		for _, z := range p.zones[pointZones] {
			zones.AddPoints(z.name, inRows(p.pointRows, z.members))
		}
	}
	zones.AddTo(t.Mesh)
}

// addZoneFaces returns the cells that the faces of a zone are. rows has those of the inner faces of earlier zones.
func (t *topology) addZoneFaces(p *part, z zone, rows map[int32]int32) (cells []int32) {
	for i, face := range z.members {
		if own := p.patchOf(int(face)); own != nil {
			if row, isCell := p.patchRows[own]; isCell {
				cells = append(cells, int32(row-own.start)+face)
				continue
			} else if own.entries.integer("neighbProcNo") < p.rank { // Both sides of a cut list it.
				continue
			}
		}
		if _, known := rows[face]; !known {
			rows[face] = t.addFace(p, int(face), z.flipped[i] != 0)
			p.zoneFaces = append(p.zoneFaces, zoneFace{int(face), int(rows[face]), z.flipped[i] != 0})
		}
		cells = append(cells, rows[face])
	}
	return cells
}

// patchOf returns the patch of a face, or nil for an inner one.
func (m *polyMesh) patchOf(face int) *patch {
	if face < len(m.neighbor) {
		return nil
	}
	i, _ := slices.BinarySearchFunc(m.patches, face+1, func(p *patch, end int) int { return p.start + p.size - end })
	return m.patches[i]
}
