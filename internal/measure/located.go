package measure

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/sample"
)

// At returns a row with the values of expressions for each point, and the point's distance from the places that
// [locate.Locator.Find] gives it within reach. A row is the mean over those places. With none it is NaN, and the
// distance is +Inf. The locator may be that of another mesh with the same points and cells.
func At(ctx context.Context, m *mesh.Mesh, nodes []*symbolic.Node, l *locate.Locator, points []element.Point,
	reach float64) (rows, distances []float64, err error) {
	found, err := Probe(ctx, &adjacency.Region{Mesh: m}, nodes, l, points, reach)
	return found.Rows, found.Gaps, err
}

// AtPlaces is [At] for n points whose places are known. places is called from many goroutines.
func AtPlaces(ctx context.Context, m *mesh.Mesh, nodes []*symbolic.Node, n int, places func(i int) []locate.Place,
) (rows []float64, err error) {
	return atPlaces(&adjacency.Region{Mesh: m}, nodes, n, func(newProber func() *prober) error {
		return par.Workers(ctx, n, chunk, func() func(lo, hi int) error {
			p := newProber()
			return func(lo, hi int) error {
				for i := lo; i < hi; i++ {
					p.addPoint(i, places(i))
				}
				return nil
			}
		})
	})
}

// AtCentres is [At] for the centres of some cells.
func AtCentres(ctx context.Context, m *mesh.Mesh, nodes []*symbolic.Node, cells []int32) ([]float64, error) {
	return atPlaces(&adjacency.Region{Mesh: m}, nodes, len(cells), func(newProber func() *prober) error {
		return par.Workers(ctx, len(cells), chunk, func() func(lo, hi int) error {
			p := newProber()
			return func(lo, hi int) error {
				for i := lo; i < hi; i++ {
					// The centre of a fan is the origin of each of its simplices.
					place := locate.Place{Cell: int(cells[i])}
					if basis := element.Of(m.Types[cells[i]]); basis != nil {
						place.Local = basis.Centre
					}
					p.addPoint(i, []locate.Place{place})
				}
				return nil
			}
		})
	})
}

// atPlaces returns the rows of the points that search adds, with a prober for each of its goroutines.
func atPlaces(r *adjacency.Region, nodes []*symbolic.Node, n int, search func(func() *prober) error,
) ([]float64, error) {
	if r.Signs == nil && Reads(nodes, IsOriented) {
		return nil, errors.New("a value at a point cannot read the normal")
	}
	k, err := newKernel(r, nodes)
	if err != nil {
		return nil, err
	}
	rows := huge.Make[float64](n * len(nodes))
	var members map[int]int
	if r.Signs != nil || r.Cells != nil && r.Dim < r.Mesh.Dimension() {
		members = make(map[int]int, len(r.Cells))
		for i, c := range r.Cells {
			members[int(c)] = i
		}
	}
	var probers []*prober
	var mu sync.Mutex
	err = search(func() *prober {
		mu.Lock()
		defer mu.Unlock()
		probers = append(probers, k.newProber(rows, members))
		return probers[len(probers)-1]
	})
	for _, p := range probers {
		p.flush()
	}
	return rows, err
}

// A prober adds up, in the row of each point, the values that the point's places have.
type prober struct {
	*worker
	rows []float64
	// members has the place in the region of each cell that has hosts or a sign.
	members map[int]int
	// shares has the weight of each row of the batch in its point's mean.
	shares [batch]float64
	single sample.Table
	parts  []sample.PartPoint
}

func (k *kernel) newProber(rows []float64, members map[int]int) *prober {
	p := &prober{worker: k.newWorker(), rows: rows, members: members}
	p.single.Rule = quadrature.Rule{Points: make([]element.Point, 1), Weights: []float64{1}}
	p.consume = func(r run) {
		row := p.row(r.slot)
		for c := range row {
			row[c] += p.shares[r.lo] * p.results[c][r.lo]
		}
	}
	return p
}

func (p *prober) row(point int) []float64 { return p.rows[point*p.outputs:][:p.outputs] }

func (p *prober) addPoint(point int, places []locate.Place) {
	for c := 0; len(places) == 0 && c < p.outputs; c++ {
		p.row(point)[c] = math.NaN()
	}
	for _, place := range places {
		site := sample.Site{Cell: place.Cell, Sign: 1}
		if i, ok := p.members[place.Cell]; ok {
			site = p.siteOf(i)
		}
		p.Visit(site)
		p.parts = p.PartsAt(p.parts[:0], sample.PartPoint{Part: place.Part, Xi: place.Local})
		for _, at := range p.parts {
			p.Part(at.Part)
			p.single.Points[0] = at.Xi
			p.add(point, &p.single)
			p.shares[p.runs[len(p.runs)-1].lo] = 1 / float64(len(places)*len(p.parts))
		}
	}
}
