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
	distances = huge.Make[float64](len(points))
	rows, err = atPlaces(m, nodes, len(points), func(newProber func() *prober) error {
		return l.FindEach(ctx, points, reach, func() func(int, []locate.Place) error {
			p := newProber()
			return func(i int, places []locate.Place) error {
				distances[i] = math.Inf(1)
				if len(places) > 0 {
					distances[i] = places[0].Distance
				}
				p.addPoint(i, places)
				return nil
			}
		})
	})
	return rows, distances, err
}

// AtPlaces is [At] for n points whose places are known. places is called from many goroutines.
func AtPlaces(ctx context.Context, m *mesh.Mesh, nodes []*symbolic.Node, n int, places func(i int) []locate.Place,
) (rows []float64, err error) {
	return atPlaces(m, nodes, n, func(newProber func() *prober) error {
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

// atPlaces returns the rows of the points that search adds, with a prober for each of its goroutines.
func atPlaces(m *mesh.Mesh, nodes []*symbolic.Node, n int, search func(func() *prober) error) ([]float64, error) {
	if Reads(nodes, IsOriented) {
		return nil, errors.New("a value at a point cannot read the normal")
	}
	k, err := newKernel(&adjacency.Region{Mesh: m}, nodes)
	if err != nil {
		return nil, err
	}
	rows := huge.Make[float64](n * len(nodes))
	var probers []*prober
	var mu sync.Mutex
	err = search(func() *prober {
		mu.Lock()
		defer mu.Unlock()
		probers = append(probers, k.newProber(rows))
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
	// shares has the weight of each row of the batch in its point's mean.
	shares [batch]float64
	single sample.Table
	parts  []sample.PartPoint
}

func (k *kernel) newProber(rows []float64) *prober {
	p := &prober{worker: k.newWorker(), rows: rows}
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
		p.Visit(sample.Site{Cell: place.Cell, Sign: 1})
		p.parts = p.PartsAt(p.parts[:0], sample.PartPoint{Part: place.Part, Xi: place.Local})
		for _, at := range p.parts {
			p.Part(at.Part)
			p.single.Points[0] = at.Xi
			p.add(point, &p.single)
			p.shares[p.runs[len(p.runs)-1].lo] = 1 / float64(len(places)*len(p.parts))
		}
	}
}
