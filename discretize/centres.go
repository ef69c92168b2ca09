package discretize

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/discretize/internal/integrate"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// AtCentres returns a real formula at the centre of each top simplex, which is how a material is sampled: a jump
// along the faces of cells stays sharp. The formula may read the mesh's fields, and name stands for it in messages.
// bend is as [Options].Map.
func (t *Triangulation) AtCentres(
	ctx context.Context, name string, e formula.Expr, bend []formula.Expr,
) ([]float64, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	if e.IsComplex() {
		return nil, fmt.Errorf("%s is complex, and must be real", name)
	}
	form, err := smoothconn.NewForm(name, smoothconn.Scalar, smoothconn.Terms{"value": {e}})
	if err != nil {
		return nil, err
	}
	g, err := newGeometry(t.Cover(), bend)
	if err != nil {
		return nil, err
	}
	n, f := t.Complex.Dim(), smooth.Open(form)
	if n > 3 {
		return nil, fmt.Errorf("%s has no meaning on simplices of dimension %d", name, n)
	}
	centres, err := g.domain(n, 0, []piece{{barycentre(2<<n - 1)}}, f)
	if err != nil {
		return nil, err
	}
	values, _, err := integrate.Form[float64](ctx, centres, nil, f, DefaultTolerance)
	if err != nil || t.Images(n) == nil {
		return values, err
	}
	glued := make([]float64, t.Complex.Len(n))
	for i, image := range t.Images(n) {
		glued[image] = values[i]
	}
	return glued, nil
}
