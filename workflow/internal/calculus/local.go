package calculus

import (
	"fmt"
)

// CheckLocal tells why the cochains on one part of a mesh would not be those of the whole mesh.
func (p *Plan) CheckLocal() error {
	const refusal = "may lie in more than one part, so it does not work with parts"
	switch {
	case p.Mesh.PointIDs == nil:
		return fmt.Errorf("%s has no node numbers, so its order cannot agree with that of the other parts", p.Path)
	case !p.IsSmooth():
		return fmt.Errorf("%s needs the whole star of each vertex, which %s", p.ConnectionName(), refusal)
	case p.CellField() != "":
		return fmt.Errorf("the cell field %q is averaged over cells that %s", p.CellField(), refusal)
	}
	return nil
}
