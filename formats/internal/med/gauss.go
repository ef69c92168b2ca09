package med

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// gaussMeans returns the mean over each cell of a field with n values in it: Σ w J f / Σ w J, where w are the
// weights of the file's rule and J is the density of size. So the field's integral is the solver's.
func (r *reader) gaussMeans(f mesh.Field, rule hdf5.Node, b block, cells []int32) mesh.Field {
	n := f.Len() / len(cells)
	weights, err := hdf5.Load[float64](rule.Child("VAL"))
	var shapes [][]element.Jet
	if err == nil && len(weights) == n && floats.Sum(weights) > 0 {
		assemble.Notef(r.Mesh, "field %q has values at Gauss points, and each cell gets their weighted mean", f.Name)
		shapes = shapesAtRule(rule, b, n)
	} else {
		assemble.Notef(r.Mesh, "field %q has values at Gauss points with no weights, and each cell gets their "+
			"plain mean", f.Name)
		weights = slices.Repeat([]float64{1}, n)
	}
	means, shares := make([]float64, len(cells)*f.Components), make([]float64, n)
	for i, c := range cells {
		for q := range shapes {
			shares[q] = weights[q] * r.density(int(c), shapes[q])
		}
		if shapes == nil || !(floats.Sum(shares) > 0) {
			copy(shares, weights)
		}
		total := floats.Sum(shares)
		for q, share := range shares {
			for j := range f.Components {
				means[i*f.Components+j] += share / total * f.At(i*n+q, j)
			}
		}
	}
	f.Values, f.Ints, f.Type = means, nil, ""
	return f
}

// density returns the density of size of a cell, where its shape functions are given.
func (r *reader) density(c int, shapes []element.Jet) float64 {
	nodes := r.Cell(c)
	origin := element.Point(r.Points[3*int(nodes[0]):])
	var tangents [3]element.Point
	for a, p := range nodes {
		offset := vec.Sub(element.Point(r.Points[3*int(p):]), origin)
		for i := range tangents {
			tangents[i] = vec.AddScaled(tangents[i], shapes[a].First[i], offset)
		}
	}
	return vec.Norm(vec.Wedge(r.Types[c].Dimension(), &tangents))
}

// shapesAtRule returns the shape functions at each of the n points of a rule. A file has its own reference cell, and
// gives its nodes. The result is nil unless that is an affine image of the usual one.
func shapesAtRule(rule hdf5.Node, b block, n int) (shapes [][]element.Jet) {
	basis, dim, nodes := element.Of(b.Cell), b.Cell.Dimension(), b.Cell.NumNodes()
	reference, referenceErr := hdf5.Load[float64](rule.Child("COO"))
	points, pointsErr := hdf5.Load[float64](rule.Child("GAU"))
	if basis == nil || dim == 0 || referenceErr != nil || pointsErr != nil ||
		len(reference) != dim*nodes || len(points) != dim*n {
		return nil
	}
	// Both are stored axis by axis. With a row of ones, each column is a point in homogeneous coordinates.
	homogeneous := func(axes []float64, count int) mat.Matrix {
		return mat.NewDense(dim+1, count, slices.Concat(axes, slices.Repeat([]float64{1}, count))).T()
	}
	corners := b.Cell.Linear().NumNodes()
	theirs := mat.DenseCopyOf(homogeneous(reference, nodes)).Slice(0, corners, 0, dim+1)
	ours := mat.NewDense(corners, 3, nil)
	for k := range corners {
		ours.SetRow(k, basis.Nodes[b.Place(k)][:])
	}
	var affine, images, xi mat.Dense
	if math.IsNaN(0*floats.Sum(reference)) || affine.Solve(theirs, ours) != nil {
		return nil
	}
	if images.Mul(theirs, &affine); !mat.EqualApprox(&images, ours, 1e-6) {
		return nil
	}
	xi.Mul(homogeneous(points, n), &affine)
	for q := range n {
		shapes = append(shapes, basis.Eval(nil, element.Point(xi.RawRowView(q)), 1))
	}
	return shapes
}
