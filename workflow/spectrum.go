package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/workflow/internal/calculus"
)

// SpectrumOptions are the options of [Spectrum].
type SpectrumOptions struct {
	Options
	Material
	// Count is the number of eigenpairs. Zero means 10.
	Count int
	// Degree is that of the forms. Those of degree 0 are sections, or functions if there is no connection.
	Degree int
	// Family is "exact", "coexact" or "harmonic", which need a flat bundle, or empty for all forms.
	Family string
	// Fixed names the groups on which the tangential part of a form is 0, as is the whole of a section.
	// Unless a group has that name, "boundary" is the whole boundary.
	Fixed []string
	// Definite takes the variant of the Laplacian on sections that stays semidefinite on obtuse cells.
	// Without it, that variant is used only if the plain one has a negative eigenvalue.
	Definite bool
	// Output, if not empty, is a file for the eigenforms.
	Output string
}

// A Material has formulas for a, b and V in −div(a grad s) + V s = λ b s, and in its like for forms. They may read
// fields. Each that is not empty replaces the one in the case's table [spectrum].
type Material struct {
	// Potential is V, which is otherwise 0. Stiffness is a and Mass is b, which are otherwise 1, and may be
	// symmetric tensors.
	Potential, Stiffness, Mass string
}

// A SpectrumReport has the lowest eigenvalues, each as often as its multiplicity, and their relative residuals.
type SpectrumReport struct {
	Eigenvalues []float64 `json:"eigenvalues"`
	Residuals   []float64 `json:"residuals"`
	Shift       float64   `json:"shift"`
	Definite    bool      `json:"definite"`
	Degree      int       `json:"degree"`
	Family      string    `json:"family,omitempty"`
	// Iterations is the most that a connected component took. A small one takes none.
	Iterations int `json:"iterations"`

	// dimension is that of the family, and count the number of eigenpairs that were asked for.
	dimension, count int
}

// soundResidual is ten times what the eigensolver aims at.
const soundResidual = 1e-7

// Spectrum finds the lowest eigenpairs of the Hodge Laplacian, which in degree 0 is the connection Laplacian.
// The bundle must be unitary.
func Spectrum(ctx context.Context, path string, o SpectrumOptions) (*SpectrumReport, error) {
	return FromFile(path).Spectrum(ctx, o)
}

// Spectrum is [Spectrum] for a source.
func (s Source) Spectrum(ctx context.Context, o SpectrumOptions) (*SpectrumReport, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	base, err := o.load(ctx, s, o.Output)
	if err != nil {
		return nil, err
	}
	return spectrumOf(ctx, base, o)
}

// check refuses options that are wrong on any input, and fills in the defaults.
func (o *SpectrumOptions) check() error {
	families := []string{string(hodge.Exact), string(hodge.Coexact), string(hodge.Harmonic)}
	switch {
	case o.Count < 0:
		return badOption("Options.Count %d is not positive", o.Count)
	case o.Degree < 0 || o.Degree > 3:
		return badOption("Options.Degree %d is not 0, 1, 2 or 3", o.Degree)
	case o.Family != "" && !slices.Contains(families, o.Family):
		return &OptionError{spell.Unknown("family", o.Family, families)}
	}
	o.Count = cmp.Or(o.Count, 10)
	return nil
}

func spectrumOf(ctx context.Context, base *calculus.Base, o SpectrumOptions) (*SpectrumReport, error) {
	if base.IsComplex {
		return runSpectrum[complex128](ctx, base, o)
	}
	return runSpectrum[float64](ctx, base, o)
}

func runSpectrum[T bundle.Number](
	ctx context.Context, base *calculus.Base, o SpectrumOptions,
) (*SpectrumReport, error) {
	fixed, err := base.GroupSimplices(o.Fixed...)
	if err != nil {
		return nil, err
	}
	material, err := base.Material(ctx, base.Spec.Coefficient, calculus.Coefficients(o.Material))
	if err != nil {
		return nil, err
	}
	c, err := calculus.Start[T](ctx, base)
	if err != nil {
		return nil, err
	}
	metric, err := c.Metric(ctx, material)
	if err != nil {
		return nil, base.Locate(err)
	}
	p := hodge.Problem{
		Degree: o.Degree, Count: o.Count, Family: hodge.Family(o.Family), Fixed: fixed, Definite: o.Definite,
	}
	s, err := metric.Spectrum(ctx, p)
	if errors.Is(err, hodge.ErrIndefinite) {
		base.Tell(err.Error() + "; continuing as with Options.Definite")
		p.Definite = true
		s, err = metric.Spectrum(ctx, p)
	}
	if err != nil {
		return nil, base.Locate(err)
	}
	tellSpectrum(base, s, p)
	if o.Output != "" {
		if err := writeModes(ctx, c, metric, s.Sections, o); err != nil {
			return nil, err
		}
	}
	return &SpectrumReport{
		Eigenvalues: append([]float64{}, s.Values...), Residuals: append([]float64{}, s.Residuals...),
		Shift: s.Shift, Definite: p.Definite, Degree: o.Degree, Family: o.Family, Iterations: s.Iterations,
		dimension: s.Dimension, count: o.Count,
	}, nil
}

func writeModes[T bundle.Number](
	ctx context.Context, c *calculus.Calculus[T], metric calculus.Metric[T], forms []*bundle.Vector[T],
	o SpectrumOptions,
) error {
	modes := make([]exporters.Named[T], len(forms))
	for i, form := range forms {
		mode, err := metric.Back(form)
		if err != nil {
			return err
		}
		modes[i] = exporters.Named[T]{Name: fmt.Sprint("mode", i+1), Cochain: mode}
	}
	return c.Write(ctx, o.Output, o.Write, modes...)
}

func tellSpectrum[T bundle.Number](base *calculus.Base, s *hodge.Spectrum[T], p hodge.Problem) {
	switch {
	case s.Massless > 0 && p.Degree == 0:
		base.Tell(fmt.Sprint("sections are 0 at the vertices that lie in no cell of the top dimension: ", s.Massless))
	case s.Massless > 0:
		base.Tell(fmt.Sprint("forms are 0 on the simplices that lie in no cell of the top dimension: ", s.Massless))
	}
	switch {
	case len(s.Values) < p.Count && p.Family == "":
		base.Tell(fmt.Sprint("there are no more eigenpairs than unknowns: ", len(s.Values)))
	case len(s.Values) < p.Count:
		base.Tell(fmt.Sprintf("the %s %d-forms have dimension %d", p.Family, p.Degree, len(s.Values)))
	}
	if s.Harmonic > 0 && p.Family != hodge.Harmonic {
		base.Tell(fmt.Sprint("the harmonic forms, whose eigenvalue is 0, are left out: ", s.Harmonic))
	}
	if s.Warning != "" {
		base.Tell("the number of harmonic forms is in doubt: " + s.Warning)
	}
	if len(s.Residuals) > 0 && slices.Max(s.Residuals) > soundResidual {
		cause := "very thin or small cells let rounding"
		if p.Family != "" {
			cause = "very thin or small cells, or transports that are only nearly flat,"
		}
		base.Tell(fmt.Sprintf("%s keep a residual at %.1e", cause, slices.Max(s.Residuals)))
	}
}
