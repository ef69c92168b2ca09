package diff

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A link is what leads from one geometry to another: a matching, or else transfers.
type link struct {
	matching *matching
	*apart
}

func newLink(a, b *mesh.Mesh) *link {
	if m := match(a, b); m != nil {
		return &link{matching: m}
	}
	return &link{apart: newApart(a, b)}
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
		case seen[g.Name], !inA[g.Name] && isImposed(g, b, a), !inB[g.Name] && isImposed(g, a, b):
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

// filler matches the names that Exodus, Medit and .vtm get for cells that are in no group.
var filler = regexp.MustCompile(`^(block_\d+|(volume|surface|curve|point)(_\d+|s))$`)

// isImposed reports whether a group of m, which another mesh lacks, is there only since m's format needs every cell in
// just one block of one type. Such a block has a number for its name, or is a part of one of the other's groups.
func isImposed(g mesh.Group, m, other *mesh.Mesh) bool {
	format := func(m *mesh.Mesh) string { return strings.Split(m.Format, " ")[0] }
	if format(m) == format(other) || !slices.Contains([]string{"Exodus", "Medit", "vtm"}, format(m)) {
		return false
	}
	isParent := func(whole mesh.Group) bool { return strings.HasPrefix(g.Name, whole.Name+"_") }
	return len(g.Cells) > 0 && (filler.MatchString(g.Name) || slices.ContainsFunc(other.Groups, isParent))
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
		return l.apart.subtract(ctx, a, b)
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
