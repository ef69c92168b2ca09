package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/workflow/internal/job"
)

// SpectrumOptions are the options of [Spectrum].
type SpectrumOptions struct {
	Options
	// Count is the number of eigenpairs. Zero means 10.
	Count int
	// Fixed names the groups on which sections are held at 0.
	Fixed []string
	// Definite takes the variant of the Laplacian that stays semidefinite on obtuse cells.
	// Without it, that variant is used only if the plain one has a negative eigenvalue.
	Definite bool
	// Output, if not empty, is a file for the eigensections.
	Output string
}

// A SpectrumReport has the lowest eigenvalues, each as often as its multiplicity, and their relative residuals.
type SpectrumReport struct {
	Eigenvalues []float64 `json:"eigenvalues"`
	Residuals   []float64 `json:"residuals"`
	Shift       float64   `json:"shift"`
	Definite    bool      `json:"definite"`
}

// soundResidual is ten times what the eigensolver aims at.
const soundResidual = 1e-7

// Spectrum finds the lowest eigenpairs of the connection Laplacian. The bundle must be unitary.
func Spectrum(ctx context.Context, path string, o SpectrumOptions) (*SpectrumReport, error) {
	if o.Count < 0 {
		return nil, badOption("Options.Count %d is not positive", o.Count)
	}
	o.Count = cmp.Or(o.Count, 10)
	j, err := o.load(ctx, path, o.Output)
	if err != nil {
		return nil, err
	}
	if j.IsComplex {
		return runSpectrum[complex128](ctx, j, o)
	}
	return runSpectrum[float64](ctx, j, o)
}

func runSpectrum[T bundle.Number](ctx context.Context, j *job.Job, o SpectrumOptions) (*SpectrumReport, error) {
	var fixed []int32
	for _, group := range o.Fixed {
		vertices, err := j.GroupVertices(group)
		if err != nil {
			return nil, err
		}
		fixed = append(fixed, vertices...)
	}
	c, err := job.Start[T](ctx, j)
	if err != nil {
		return nil, err
	}
	s, definite, err := findSpectrum(ctx, c, o, fixed)
	if err != nil {
		return nil, j.Locate(err)
	}
	tellSpectrum(j, s, o.Count)
	if o.Output != "" {
		modes := make([]exporters.Named[T], len(s.Sections))
		for i, section := range s.Sections {
			modes[i] = exporters.Named[T]{Name: fmt.Sprint("mode", i+1), Cochain: section}
		}
		err = c.Write(ctx, o.Output, o.Write, modes...)
	}
	return &SpectrumReport{s.Values, s.Residuals, s.Shift, definite}, err
}

// findSpectrum turns to the definite Laplacian if the plain one is not, and tells which it used.
func findSpectrum[T bundle.Number](
	ctx context.Context, c *job.Calculus[T], o SpectrumOptions, fixed []int32,
) (*hodge.Spectrum[T], bool, error) {
	metric, err := hodge.New(ctx, c.Triangulation, c.Bundle, c.Tolerance())
	if err != nil {
		return nil, false, err
	}
	if !o.Definite {
		s, err := metric.Laplacian().Spectrum(ctx, o.Count, fixed)
		if !errors.Is(err, hodge.ErrIndefinite) {
			return s, false, err
		}
		c.Tell(err.Error() + "; continuing as with Options.Definite")
	}
	s, err := metric.DefiniteLaplacian().Spectrum(ctx, o.Count, fixed)
	return s, true, err
}

func tellSpectrum[T bundle.Number](j *job.Job, s *hodge.Spectrum[T], count int) {
	if s.Massless > 0 {
		j.Tell(fmt.Sprint("sections are 0 at the vertices that lie in no cell of the top dimension: ", s.Massless))
	}
	if len(s.Values) < count {
		j.Tell(fmt.Sprint("there are no more eigenpairs than unknowns: ", len(s.Values)))
	}
	if worst := slices.Max(s.Residuals); worst > soundResidual {
		j.Tell(fmt.Sprintf("very thin or small cells let rounding keep a residual at %.1e", worst))
	}
}
