package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Fields and groups are kept, dropped and renamed after they are derived. But an analysis derives none, and must see
// the outcome too. So the choice is made as the mesh is shaped; what the case names stays on loan, under its old name,
// until the mesh is written; and then the choice is made among the derived fields.

// A choice is the outcome of keeping, dropping and renaming for the fields of a mesh, or for its groups.
type choice struct {
	keep, drop, rename []results.Definition
	// settled has the names that the choice has left, and lent those that it would have taken.
	settled, lent []string
}

// matches reports whether a name fits one of some patterns.
func matches(patterns []results.Definition, name string) bool {
	return slices.ContainsFunc(patterns, func(p results.Definition) bool {
		_, ok := spell.Match(p.Name, name)
		return ok
	})
}

// keeps reports whether a name stays. It may be kept by its new name too.
func (c *choice) keeps(name string) bool {
	switch {
	case c.isLent(name):
		return false
	case slices.Contains(c.settled, name), name == adjacency.GhostField: // Without that, cells would count twice.
		return true
	}
	return !matches(c.drop, name) && (c.keep == nil || matches(c.keep, name) || matches(c.keep, c.renamed(name)))
}

func (c *choice) isLent(name string) bool { return slices.Contains(c.lent, name) }

// renamed returns the new name by the first rule that fits.
func (c *choice) renamed(name string) string {
	if slices.Contains(c.settled, name) || name == adjacency.GhostField {
		return name
	}
	for _, rule := range c.rename {
		if parts, ok := spell.Match(rule.Name, name); ok {
			pieces := strings.Split(rule.Text, "*")
			for i := range pieces[1:] {
				pieces[i] += parts[i]
			}
			return strings.Join(pieces, "")
		}
	}
	return name
}

// settle records the choice among some names.
func (c *choice) settle(names []string, isNeeded func(name string) bool) {
	var settled []string
	for _, name := range names {
		if c.keeps(name) {
			settled = append(settled, c.renamed(name))
		}
	}
	c.settled = settled
	c.lent = slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return slices.Contains(settled, name) || !isNeeded(name)
	})
}

// choices has the choice for the fields, and that for the groups.
type choices struct{ fields, groups choice }

func (c *choices) apply(m *mesh.Mesh) (*mesh.Mesh, error) {
	m, err := edit.Rename(edit.Keep(m, c.fields.keeps, c.groups.keeps), c.fields.renamed, c.groups.renamed)
	return m, within("Options.Rename", err)
}

// chosen returns the frame with the fields and groups that its case chooses, and those that it needs.
func (f *Frame) chosen() (*Frame, error) {
	s := f.Case.Steps()
	if s.Keep == nil && s.Drop == nil && s.Rename == nil {
		return f, nil
	}
	rules := choice{keep: s.Keep, drop: s.Drop, rename: s.Rename}
	c := &choices{rules, rules}
	fields, groups := namesOf(f.Mesh)
	// To keep some fields says nothing of the groups.
	isKept := func(name string) bool { return matches(s.Keep, name) || matches(s.Keep, rules.renamed(name)) }
	if !slices.ContainsFunc(groups, isKept) {
		c.groups.keep = nil
	}
	known := slices.Concat(fields, groups, f.Case.Made(), f.Groups, f.Filter.passedOver())
	if err := f.checkPatterns(rules, known); err != nil {
		return nil, f.Locate(err)
	}
	m, err := c.apply(f.Mesh)
	if err != nil {
		return nil, f.Locate(err)
	}
	c.fields.settle(fields, f.Case.Mentions)
	c.groups.settle(groups, func(name string) bool { return f.Case.Mentions(name) || slices.Contains(f.Groups, name) })
	loan := edit.Keep(f.Mesh, c.fields.isLent, c.groups.isLent)
	m.PointFields, m.CellFields = append(m.PointFields, loan.PointFields...), append(m.CellFields, loan.CellFields...)
	m.CornerFields, m.Groups = append(m.CornerFields, loan.CornerFields...), append(m.Groups, loan.Groups...)
	m.GlobalFields = append(m.GlobalFields, loan.GlobalFields...)

	out := f.With(m)
	out.choices = c
	return out, nil
}

func namesOf(m *mesh.Mesh) (fields, groups []string) {
	for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields) {
		fields = append(fields, f.Name)
	}
	for _, g := range m.Groups {
		groups = append(groups, g.Name)
	}
	return fields, groups
}

// checkPatterns tells of each pattern that fits none of the known names. Where it is a plain name to keep
// or to rename, and no other step or part could have that, it is an error.
func (f *Frame) checkPatterns(rules choice, known []string) error {
	var renamed []string
	for _, name := range known {
		renamed = append(renamed, rules.renamed(name))
	}
	for i, p := range slices.Concat(rules.keep, rules.rename, rules.drop) {
		fits := func(name string) bool { return matches([]results.Definition{p}, name) }
		if slices.ContainsFunc(known, fits) || i < len(rules.keep) && slices.ContainsFunc(renamed, fits) {
			continue
		}
		isDrop := i >= len(rules.keep)+len(rules.rename)
		err := within(p.Where, spell.Unknown("field or group", p.Name, known))
		switch {
		case strings.Contains(p.Name, "*"):
			f.Tell(fmt.Sprintf("%s: no field or group fits %q", p.Where, p.Name))
		case f.Whole && !f.inSeries && !isDrop:
			return err
		case f.inSeries:
			f.Tell(fmt.Sprintf("%s: at some steps there is no field or group %q", p.Where, p.Name))
		default:
			f.Tell(err.Error())
		}
	}
	return nil
}

// Finished returns m, which comes from the frame's mesh, with only the fields and groups that are to be written.
func (f *Frame) Finished(m *mesh.Mesh) (*mesh.Mesh, error) {
	if f.choices == nil || m == nil {
		return m, nil
	}
	m, err := f.choices.apply(m)
	return m, f.Locate(err)
}

func finish(_ context.Context, f *Frame) (*mesh.Mesh, error) { return f.Finished(f.Mesh) }
