// Package manifold words what is wrong with a complex that is no manifold.
package manifold

import (
	"fmt"

	"github.com/dvb/dvb/discretize/topology"
)

// WeldAdvice ends a message about pinched vertices.
const WeldAdvice = "; if the mesh has cracks, Options.Weld closes them"

// Needed tells why a connection cannot be taken from a complex. Only one that comes from a mesh can be welded.
func Needed(connection string, d *topology.Defect, describe func(k, i int) string, fromMesh bool) error {
	advice := ""
	if d.Cause == topology.Pinched && fromMesh {
		advice = WeldAdvice
	}
	return fmt.Errorf("the %s connection needs a manifold, but %s %s%s",
		connection, describe(d.Dim, d.Index), d.Cause, advice)
}
