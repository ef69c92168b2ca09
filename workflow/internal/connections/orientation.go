package connections

import (
	"context"

	"github.com/dvb/dvb/discretize"
)

func orientation(Parameters) (*Connection, error) {
	build := func(_ context.Context, t *discretize.Triangulation, _ discretize.Options) (*Built, error) {
		e, _, err := discretize.OrientationBundle(t)
		return &Built{Real: e}, err
	}
	return &Connection{Build: build}, nil
}
