package calculus

import (
	"math"

	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/linalg"
)

// singleTolerance is the error of a few operations on float32.
const singleTolerance = 1e-6

// Tolerance returns the relative error that the transports may have: Tol, or else
// the default, which an archive's transports in single precision cannot meet.
func (p *Plan) Tolerance() float64 {
	if p.Tol == 0 && p.usesArchive() && isRoundedToSingle(p.Archive.Transport) {
		p.Tell("the archive's transports have single precision, so they are trusted to 1e-6; " +
			"Options.Tolerance sets another bound")
		return singleTolerance
	}
	return p.Frame.Tolerance()
}

// isRoundedToSingle reports whether all values fit a float32, and some fill it, as 1 and 0.25 do not. a may be nil.
func isRoundedToSingle(a *archive.Array) (filled bool) {
	if a == nil {
		return false
	}
	values := a.Real
	if a.Complex != nil {
		values = linalg.Floats(a.Complex)
	}
	for _, x := range values {
		if float64(float32(x)) != x {
			return false
		}
		filled = filled || math.Float32bits(float32(x))&0xff != 0
	}
	return filled
}
