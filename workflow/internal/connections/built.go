package connections

import "github.com/dvb/dvb/discretize/bundle"

// Built is a bundle that has no smooth side, with all that it brings.
type Built struct {
	// One of Real and Complex is the bundle.
	Real    *bundle.Bundle[float64]
	Complex *bundle.Bundle[complex128]
	// Cochains has the values of the extras that the kind's row lists.
	Cochains map[Extra][]float64
}
