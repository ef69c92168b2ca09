// Package lattice finds the defects of a crystal from its orientations: dislocations, disclinations and grains.
//
// The fibre at a vertex is space in the crystal's axes there. Those are known only up to the point group, so the
// transport U_ij is the element of the group that is nearest to R_iᵀR_j, and the coframe is
//
//	e[ij] = ½ (R_iᵀ + U_ij R_jᵀ)(x_j − x_i).
//
// Then de is the Burgers vector of each face, and the curvature F is not 0 just where a disclination pierces a face.
// The density of de is Nye's tensor α = R curl Rᵀ, with the curl taken by rows. In terms of the lattice's curvature
// κ_ij = ∂ω_i/∂x_j, that is α = κᵀ − (tr κ) I. Its first index is the Burgers vector's, and its second the line's.
package lattice

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/forest"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Options describe the crystal. The zero value is a cubic one, with boundaries past 15°.
type Options struct {
	Symmetry Symmetry
	// Boundary is the misorientation of neighbors, in radians, past which they lie across a grain boundary.
	Boundary float64
}

// A Crystal is what the orientations on a triangulation tell. Angles are in radians.
type Crystal struct {
	// Bundle has the transports U, and R as its frames. Coframe is e.
	Bundle  *bundle.Bundle[float64]
	Coframe *bundle.Vector[float64]
	// Frank has, for each triangle, the angle of the disclination that pierces it, or 0.
	Frank []float64

	// Nye has α by rows, in the sample's axes, for each top simplex. No grain boundary enters it. On a surface or
	// a curve, the orientation is taken not to change across it.
	Nye []float64
	// Misorientation has, for each top simplex, the largest angle between neighbors there, and Disclination the
	// largest Frank angle of its triangles.
	Misorientation, Disclination []float64
	// Grain numbers the grains from 1, largest first. It has an entry for each orientation that was given.
	Grain []int32
}

// An analysis is the making of a crystal.
type analysis struct {
	*Crystal
	t        *discretize.Triangulation
	dim      int
	group    pointGroup
	boundary float64
}

// newAnalysis checks that there is an orientation for each k-simplex, where −1 stands for the top dimension.
func newAnalysis(t *discretize.Triangulation, k int, orientations []Orientation, opt Options) (*analysis, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	a := &analysis{t: t, dim: t.Complex.Dim(), group: cmp.Or(opt.Symmetry, Cubic).group()}
	a.boundary = cmp.Or(opt.Boundary, 15*math.Pi/180)
	if k < 0 {
		k = a.dim
	}
	switch {
	case a.dim < 1 || a.dim > 3 || t.Points == nil:
		return nil, errors.New("a lattice needs edges, triangles or tetrahedra in space")
	case a.group == nil:
		return nil, fmt.Errorf("there is no symmetry %q; choose cubic, hexagonal or none", opt.Symmetry)
	case !(a.boundary > 0):
		return nil, fmt.Errorf("the boundary angle %g is not positive", a.boundary)
	case len(orientations) != t.Complex.Len(k) || slices.Contains(orientations, Orientation{}):
		return nil, fmt.Errorf("a lattice needs an orientation for each of the %d %d-simplices", t.Complex.Len(k), k)
	}
	for _, link := range t.Glued() {
		if !affine.FromMatrix(link.Affine).IsTranslation() {
			return nil, errors.New("a lattice can be glued only by translations, and these periodic sides turn")
		}
	}
	tops := t.Complex.Len(a.dim)
	a.Crystal = &Crystal{Nye: make([]float64, 9*tops), Misorientation: make([]float64, tops)}
	return a, nil
}

// AtVertices analyzes a crystal that has an orientation at each vertex. An edge past the boundary angle parts two
// grains. A top simplex that has such an edge, or a disclination, gets 0 for Nye's tensor.
func AtVertices(t *discretize.Triangulation, orientations []Orientation, opt Options) (*Crystal, error) {
	a, err := newAnalysis(t, 0, orientations, opt)
	if err != nil {
		return nil, err
	}
	angles, err := a.connect(orientations)
	if err != nil {
		return nil, err
	}
	x, parent := t.Complex, indices.UpTo(len(orientations))
	for edge, angle := range angles {
		if ends := x.Simplex(1, edge); angle <= a.boundary {
			parent[forest.Root(parent, ends[0])] = forest.Root(parent, ends[1])
		}
	}
	a.Grain = numberGrains(parent, t.Point)
	a.Misorientation = a.largestOnFaces(1, angles)
	indices.Each(x.Len(a.dim), 0, func(s int, _ []float64) {
		if a.Misorientation[s] <= a.boundary && a.Disclination[s] == 0 {
			a.setNye(s, a.curvatureIn(s, orientations))
		}
	})
	return a.Crystal, nil
}

// connect makes the bundle and its coframe, finds the disclinations, and returns each edge's misorientation.
func (a *analysis) connect(orientations []Orientation) (angles []float64, err error) {
	x, elements := a.t.Complex, a.group.matrices()
	frames := make([]float64, 0, 9*len(orientations))
	for _, o := range orientations {
		r := o.Matrix()
		frames = append(frames, r[:]...)
	}
	edges := x.Len(1)
	transports, coframe, chosen := make([]float64, 9*edges), make([]float64, 3*edges), make([]int, edges)
	angles = make([]float64, edges)
	indices.Each(edges, 0, func(edge int, _ []float64) {
		ends, corners := x.Simplex(1, edge), a.t.Corners(1, edge)
		own := orientations[ends[0]]
		other, element := a.group.align(orientations[ends[1]], own)
		chosen[edge], angles[edge] = element, vec.Norm(other.turnFrom(own))
		copy(transports[9*edge:], elements[element][:])
		sum, second, half := own.Matrix(), other.Matrix(), vec.Scale(0.5, vec.Sub(corners[1], corners[0]))
		linalg.AddScaled(sum[:], 1, second[:])
		linalg.MulRect(1, 3, 3, coframe[3*edge:][:3], half[:], sum[:])
	})
	a.Frank = make([]float64, x.Len(2))
	indices.Each(x.Len(2), 0, func(s int, _ []float64) {
		u := func(facet int) Orientation { return a.group[chosen[x.Facets(2)[3*s+facet]]] }
		if holonomy := a.group.nearest(u(2).after(u(0)).after(u(1).inverse())); holonomy != 0 {
			a.Frank[s] = vec.Norm(a.group[holonomy].turnFrom(a.group[0]))
		}
	})
	a.Disclination = a.largestOnFaces(2, a.Frank)
	if a.Bundle, err = bundle.New(x, 3, transports); err != nil {
		return nil, err
	}
	if a.Bundle, err = a.Bundle.WithFrames(3, frames); err != nil {
		return nil, err
	}
	a.Coframe, err = bundle.NewVector(a.Bundle, 1, coframe)
	return angles, err
}

// matrices returns the elements with their entries 0, ½ and 1 exact, so that F is 0 away from disclinations.
func (g pointGroup) matrices() [][9]float64 {
	list := make([][9]float64, len(g))
	for i, element := range g {
		for j, entry := range element.Matrix() {
			list[i][j] = math.Copysign(math.Sqrt(math.Round(4*entry*entry))/2, entry) + 0
		}
	}
	return list
}

// largestOnFaces returns, for each top simplex, the largest of the values on its k-faces.
func (a *analysis) largestOnFaces(k int, values []float64) []float64 {
	x := a.t.Complex
	if k > a.dim {
		return make([]float64, x.Len(a.dim))
	}
	for j := k + 1; j <= a.dim; j++ {
		largest := make([]float64, x.Len(j))
		for at, facet := range x.Facets(j) {
			largest[at/(j+1)] = max(largest[at/(j+1)], values[facet])
		}
		values = largest
	}
	return slices.Clone(values)
}

// A curvature is κ_ij = ∂ω_i/∂x_j, by rows.
type curvature [3]vec.Point

// add adds ω ⊗ gradient.
func (k *curvature) add(omega, gradient vec.Point) {
	for i := range k {
		k[i] = vec.AddScaled(k[i], omega[i], gradient)
	}
}

// gradients returns those of the barycentric coordinates 1, 2 and 3 of a top simplex. They are 0 if it is flat.
func (a *analysis) gradients(s int) [3]vec.Point {
	var tangents [3]vec.Point
	if a.t.Size(a.dim, s) == 0 {
		return tangents
	}
	corners := a.t.Corners(a.dim, s)
	for j := range a.dim {
		tangents[j] = vec.Sub(corners[j+1], corners[0])
	}
	return vec.Duals(a.dim, &tangents)
}

// curvatureIn returns the gradient of the rotation from the mean orientation of a top simplex. Unlike a difference
// of matrices, that is exact for a uniform bend or twist, and so does not suffer on thin cells.
func (a *analysis) curvatureIn(s int, orientations []Orientation) (k curvature) {
	vertices := a.t.Complex.Simplex(a.dim, s)
	var m mean
	for _, v := range vertices {
		m.add(a.group, orientations[v])
	}
	center, gradients := m.orientation(), a.gradients(s)
	origin := a.group.misorientation(center, orientations[vertices[0]])
	for j, v := range vertices[1:] {
		k.add(vec.Sub(a.group.misorientation(center, orientations[v]), origin), gradients[j])
	}
	return k
}

// setNye stores α = κᵀ − (tr κ) I for a top simplex.
func (a *analysis) setNye(s int, k curvature) {
	alpha := a.Nye[9*s:][:9]
	for i := range alpha {
		alpha[i] = k[i%3][i/3]
	}
	linalg.AddIdentity(3, alpha, -linalg.Trace(3, alpha))
}

// numberGrains numbers the trees of a forest from 1, by falling size and then by the least place of a member.
func numberGrains(parent []int32, place func(member int32) vec.Point) []int32 {
	sizes, least := make([]int, len(parent)), make([]vec.Point, len(parent))
	var roots []int32
	for member := range int32(len(parent)) {
		root, p := forest.Root(parent, member), place(member)
		if sizes[root] == 0 {
			roots = append(roots, root)
		}
		if sizes[root] == 0 || slices.Compare(p[:], least[root][:]) < 0 {
			least[root] = p
		}
		sizes[root]++
	}
	slices.SortFunc(roots, func(a, b int32) int {
		return cmp.Or(cmp.Compare(sizes[b], sizes[a]), slices.Compare(least[a][:], least[b][:]))
	})
	numbers := make([]int32, len(parent))
	for i, root := range roots {
		numbers[root] = int32(i + 1)
	}
	for member := range numbers {
		numbers[member] = numbers[forest.Root(parent, int32(member))]
	}
	return numbers
}
