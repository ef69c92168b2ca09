package measure

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
)

// Probes are the values of expressions at some points. Those from several sets of cells can be joined.
type Probes struct {
	// Rows has a row for each point, which is the mean over its places, or NaN.
	Rows []float64
	// Gaps has each point's distance from its places, or +Inf, and Places their number.
	Gaps   []float64
	Places []int32
}

// Probe evaluates expressions at the places that [locate.Locator.Find] gives some points within reach. The locator
// has the cells of the region, which are seen among their hosts and have their normals. A region that lists no cells
// stands for any of the mesh, each by itself.
func Probe(ctx context.Context, r *adjacency.Region, nodes []*symbolic.Node, l *locate.Locator,
	points []element.Point, reach float64) (*Probes, error) {
	found := &Probes{Gaps: huge.Make[float64](len(points)), Places: huge.Make[int32](len(points))}
	var err error
	found.Rows, err = atPlaces(r, nodes, len(points), func(newProber func() *prober) error {
		return l.FindEach(ctx, points, reach, func() func(int, []locate.Place) error {
			p := newProber()
			return func(i int, places []locate.Place) error {
				found.Gaps[i], found.Places[i] = math.Inf(1), int32(len(places))
				if len(places) > 0 {
					found.Gaps[i] = places[0].Distance
				}
				p.addPoint(i, places)
				return nil
			}
		})
	})
	return found, err
}

// Join gives point i of p what point j of other has, if that is nearer, or the mean of the two if it is as near.
func (p *Probes) Join(i int, other *Probes, j int) {
	const tie = 1e-9
	width := len(p.Rows) / len(p.Gaps)
	row, theirs := p.Rows[i*width:][:width], other.Rows[j*width:][:width]
	switch gap := other.Gaps[j]; {
	case other.Places[j] == 0, gap > p.Gaps[i]*(1+tie):
	case gap < p.Gaps[i]*(1-tie):
		p.Gaps[i], p.Places[i] = gap, other.Places[j]
		copy(row, theirs)
	default:
		p.Places[i] += other.Places[j]
		for c := range row {
			row[c] += (theirs[c] - row[c]) * float64(other.Places[j]) / float64(p.Places[i])
		}
	}
}
