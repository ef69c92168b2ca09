package job

import "fmt"

// CheckLocal tells why the cochains on one part of a mesh would not be those of the whole mesh.
func (j *Job) CheckLocal() error {
	const refusal = "may lie in more than one part, so it does not work with parts"
	switch {
	case j.Mesh.PointIDs == nil:
		return fmt.Errorf("%s has no node numbers, so its order cannot agree with that of the other parts", j.Path)
	case !j.IsSmooth():
		return fmt.Errorf("%s needs the whole star of each vertex, which %s", j.ConnectionName(), refusal)
	case j.CellField() != "":
		return fmt.Errorf("the cell field %q is averaged over cells that %s", j.CellField(), refusal)
	}
	return nil
}
