package discretize

// Cover returns the mesh of t before its periodic sides were glued. It is t if none were.
func (t *Triangulation) Cover() *Triangulation { return t }

// CornersAround is [Triangulation.Corners] as seen from corner j, which lies at its vertex's [Triangulation.Point].
// On a periodic mesh, the cells around a vertex fit together there.
func (t *Triangulation) CornersAround(k, i, _ int) [4][3]float64 { return t.Corners(k, i) }
