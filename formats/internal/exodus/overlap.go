package exodus

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
)

// Each kind of variable has its own names in Exodus, and each set its own values. So the pieces of one name may
// overlap. The earliest of these ranks keeps the name there, and within a rank the earliest set.
const (
	ofMesh = iota
	ofSet
	ofAttribute
)

// fieldsOf returns the fields of n tuples that the scalars make. A piece that another would
// hide is a field of its own too, named like temp_bottom after its set, or like thickness_attribute.
func (r *reader) fieldsOf(s scalars, n int) []fieldSource {
	var owners []string
	hidden := map[string]*scalars{}
	for _, name := range s.names {
		pieces := s.pieces[name]
		slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Or(a.rank-b.rank, a.order-b.order) })
		if last := pieces[len(pieces)-1]; len(pieces) == 1 || last.rank == ofMesh || pieces[0].rank == ofAttribute {
			continue
		}
		if !r.spend(n / 8) {
			return nil
		}
		covered := make([]bool, n)
		var kept []piece
		for _, p := range pieces {
			if p.rank == ofAttribute || p.overlaps(covered) {
				if hidden[p.owner] == nil {
					owners, hidden[p.owner] = append(owners, p.owner), new(scalars)
				}
				hidden[p.owner].add(name, p)
			}
			if p.rank != ofAttribute {
				kept = append(kept, p)
			}
		}
		slices.Reverse(kept) // The last to be placed stays.
		s.pieces[name] = kept
	}
	fields := r.combine(s)
	for _, owner := range owners {
		for _, f := range r.combine(*hidden[owner]) {
			name := f.name + "_" + owner
			if f.components[0][0].rank == ofAttribute {
				assemble.Notef(r.m, "the attribute %q is read as %q, since a variable has its name", f.name, name)
			} else {
				assemble.Notef(r.m, "on the set %q, %q has values of its own that others hide; they are read as %q",
					owner, f.name, name)
			}
			f.name = name
			fields = append(fields, f)
		}
	}
	return fields
}

// row returns the tuple that entry i of a piece goes to.
func (p *piece) row(i int) int {
	if p.rows != nil {
		return int(p.rows[i])
	}
	return p.first + i
}

// overlaps reports whether any tuple of a piece is covered, and then covers them all.
func (p *piece) overlaps(covered []bool) (found bool) {
	for i := range p.count {
		found = found || covered[p.row(i)]
	}
	for i := range p.count {
		covered[p.row(i)] = true
	}
	return found
}
