package diff

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A link is what leads from one geometry to another: a matching, or else a transfer each way.
type link struct {
	matching *matching
	toA, toB *transfer.Map
}

func newLink(a, b *mesh.Mesh) *link {
	if m := match(a, b); m != nil {
		return &link{matching: m}
	}
	// Two meshes of a curved surface meet hardly anywhere.
	var opt transfer.Options
	if max(a.Dimension(), b.Dimension()) < max(adjacency.Space(a), adjacency.Space(b)) {
		opt.Reach = 0.25
	}
	return &link{toA: transfer.New(b, a, opt), toB: transfer.New(a, b, opt)}
}

// compare adds one step of each result to the outcome. It returns the mesh of A with
// the differences as its fields, and the greatest of those over the size of its field.
func (o *Outcome) compare(ctx context.Context, f *pipeline.Frame, a, b *mesh.Mesh) (*mesh.Mesh, float64, error) {
	l, err := pipeline.KeepBetween(f, a, b, func() (*link, error) { return newLink(a, b), nil })
	if err != nil {
		return nil, 0, err
	}
	o.compareMeshes(f, l, a, b)
	shown, worst := *a, 0.0
	shown.PointFields, shown.CellFields, shown.CornerFields, shown.GlobalFields = nil, nil, nil, nil
	shown.Sources = slices.Concat(a.Sources, b.Sources)
	namesA, inA := allFields(a)
	namesB, inB := allFields(b)
	for _, name := range namesB {
		if _, ok := inA[name]; !ok {
			o.field(name).obstruct("is missing from "+o.paths[0], f.Time)
		}
	}
	for _, name := range namesA {
		tally, fieldA := o.field(name), inA[name]
		fieldB, ok := inB[name]
		obstacle := "is missing from " + o.paths[1]
		if ok {
			obstacle = align(&fieldA, &fieldB)
		}
		if obstacle != "" {
			tally.obstruct(obstacle, f.Time)
			continue
		}
		values, d, err := l.subtract(ctx, &fieldA, &fieldB)
		if err != nil {
			return nil, 0, fmt.Errorf("the field %q: %w", name, err)
		}
		if d == nil {
			tally.obstruct("cannot be compared, since the meshes do not overlap", nil)
			continue
		}
		d.Time = f.Time
		tally.join(*d)
		tally.Compared, tally.Scale = true, max(tally.Scale, greatest(&fieldB.Field))
		if d.Max > 0 {
			worst = max(worst, d.Max/tally.Scale)
		}
		list := values.site.list(&shown)
		*list = append(*list, values.Field)
	}
	return &shown, worst, ctx.Err()
}

// compareMeshes compares the geometry and the groups.
func (o *Outcome) compareMeshes(f *pipeline.Frame, l *link, a, b *mesh.Mesh) {
	switch {
	case l.matching == nil:
		o.SameMesh = false
		f.Tell("the meshes differ, so each field is compared with the other's values where they overlap")
	case l.matching.shift > 1e-6*element.BoundsOf(b.Points).Reach():
		f.Tell(fmt.Sprintf("the meshes are taken for the same, though points are up to %.2g apart", l.matching.shift))
	}
	if l.matching == nil && len(o.Names) == 0 && countFields(a)+countFields(b) == 0 {
		o.differ("the meshes differ, and have no fields")
	}
	names := func(m *mesh.Mesh) map[string]bool {
		set := map[string]bool{}
		for _, g := range m.Groups {
			set[g.Name] = true
		}
		return set
	}
	inA, inB, seen := names(a), names(b), map[string]bool{}
	for _, g := range slices.Concat(a.Groups, b.Groups) {
		switch {
		case seen[g.Name]:
		case !inA[g.Name]:
			o.differ("the group %q is missing from %s", g.Name, o.paths[0])
		case !inB[g.Name]:
			o.differ("the group %q is missing from %s", g.Name, o.paths[1])
		case l.matching != nil && !l.matching.on(a, b).sameMembers(g.Name):
			o.differ("the group %q has other members", g.Name)
		}
		seen[g.Name] = true
	}
}

func countFields(m *mesh.Mesh) int {
	return len(m.PointFields) + len(m.CellFields) + len(m.CornerFields)
}

// on returns the matching for another step on the same geometries.
func (m matching) on(a, b *mesh.Mesh) *matching {
	m.a, m.b = a, b
	return &m
}

// subtract returns a − b on the mesh of a, and what that amounts to, which is nil if they meet nowhere.
func (l *link) subtract(ctx context.Context, a, b *placed) (values placed, d *Difference, err error) {
	var pairs []pair
	switch {
	case a.site == global:
	case l.matching == nil && (a.Nodal || b.Nodal):
		a.toSum()
		b.toSum()
	case l.matching == nil:
		return l.subtractApart(ctx, a, b)
	case a.site == onCells:
		pairs = l.matching.cells
	case a.site == onPoints && b.site == onPoints:
		pairs = l.matching.points
	default:
		a.toCorners()
		b.toCorners()
		pairs = slices.Collect(l.matching.corners)
	}
	field, found := subtract(a, b, pairs)
	values = placed{field, a.mesh, a.site}
	found.L2, err = norm(ctx, values, found.Max)
	return values, &found, err
}

// subtractApart is subtract for two meshes. Each is compared with what the other has at its nodes or in its cells,
// so that neither can hide a feature between those of the other. The norm is taken on the finer.
func (l *link) subtractApart(ctx context.Context, a, b *placed) (values placed, d *Difference, err error) {
	onA, fromA, err := against(ctx, a, b, l.toA)
	if err != nil {
		return values, nil, err
	}
	onB, fromB, err := against(ctx, b, a, l.toB)
	if err != nil || fromA.At == nil && fromB.At == nil {
		return values, nil, err
	}
	fromA.join(fromB)
	finer := onA
	if onB.mesh.Dimension() == onA.mesh.Dimension() && onB.Len() > onA.Len() ||
		onB.mesh.Dimension() < onA.mesh.Dimension() {
		finer = onB
	}
	fromA.L2, err = norm(ctx, finer, fromA.Max)
	return onA, &fromA, err
}

// against returns own less what a map makes of other, where the meshes overlap.
func against(ctx context.Context, own, other *placed, to *transfer.Map) (placed, Difference, error) {
	// A field of ones tells where there is no overlap from where the other has no value.
	from := *other.mesh
	from.PointFields, from.CellFields, from.CornerFields = nil, nil, nil
	ones := mesh.Field{Components: 1, Values: slices.Repeat([]float64{1}, other.Len())}
	*other.site.list(&from) = []mesh.Field{other.Field, ones}
	result, err := to.Carry(ctx, &from)
	if err != nil {
		return placed{}, Difference{}, err
	}
	carried := slices.Concat(result.PointFields, result.CellFields)
	dim := min(own.mesh.Dimension(), other.mesh.Dimension())
	pairs := []pair{}
	for row := range int32(own.Len()) {
		p := pair{row, row}
		if own.site == onCorners {
			p.b = own.mesh.Nodes[row]
		}
		if !math.IsNaN(carried[1].Values[p.b]) && (own.site != onCells || own.mesh.Types[row].Dimension() == dim) {
			pairs = append(pairs, p)
		}
	}
	values, d := subtract(own, &placed{Field: carried[0]}, pairs)
	return placed{values, own.mesh, own.site}, d, nil
}
