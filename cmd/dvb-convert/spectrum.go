package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/internal/eigen"
	"github.com/dvb/dvb/internal/job"
	"github.com/dvb/dvb/operators/hodge"
)

type spectrumFlags struct {
	count    int
	fixed    []string
	definite bool
	path     string
	output   *outputFlags
}

type spectrumReport struct {
	Eigenvalues []float64 `json:"eigenvalues"`
	Residuals   []float64 `json:"residuals"`
	Shift       float64   `json:"shift"`
	Definite    bool      `json:"definite"`
}

const definiteUsage = "use the variant of the Laplacian that stays semidefinite on obtuse cells"

func newSpectrum() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spectrum IN",
		Short: "Find the lowest eigenpairs of the connection Laplacian",
		Long: `Print the lowest eigenvalues of the connection Laplacian on sections, each as
often as its multiplicity, with their relative residuals. The bundle must be unitary.

-o writes the eigensections as mode1, mode2, … With levi-civita, mode1 is the
smoothest vector field on the surface.`,
		Example: `  dvb-convert spectrum sphere.msh --connection monopole:charge=1 --count 12
  dvb-convert spectrum part.stl --connection levi-civita --count 1 -o field.vtu
  dvb-convert spectrum drum.msh --fixed rim --json`,
		Args: named("IN"),
	}
	flags, out, own := addBundleFlags(cmd), addJSONFlag(cmd), &spectrumFlags{output: addOutputFlags(cmd)}
	cmd.Flags().IntVar(&own.count, "count", 10, "find `N` eigenpairs")
	cmd.Flags().StringArrayVar(&own.fixed, "fixed", nil, "hold sections at 0 on `GROUP`; may be repeated")
	cmd.Flags().BoolVar(&own.definite, "definite", false, definiteUsage)
	cmd.Flags().StringVarP(&own.path, "output", "o", "", "write the eigensections to `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if own.count < 1 {
			return usagef("--count %d is not positive", own.count)
		}
		j, err := flags.load(args[0], own.path)
		if err != nil {
			return err
		}
		run := runSpectrum[float64]
		if j.IsComplex {
			run = runSpectrum[complex128]
		}
		r, err := run(cmd.Context(), j, own)
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) {
			fmt.Fprintln(w, "mode\teigenvalue\tresidual")
			for i, value := range r.Eigenvalues {
				fmt.Fprintf(w, "%d\t%.10g\t%.1e\n", i+1, value, r.Residuals[i])
			}
		})
	}
	return cmd
}

func runSpectrum[T bundle.Number](ctx context.Context, j *job.Job, f *spectrumFlags) (*spectrumReport, error) {
	var fixed []int32
	for _, group := range f.fixed {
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
	s, definite, err := findSpectrum(ctx, c, f.count, fixed, f.definite)
	if err != nil {
		return nil, j.Locate(err)
	}
	tellSpectrum(j, s, f.count)
	if f.path != "" {
		modes := make([]exporters.Named[T], len(s.Sections))
		for i, section := range s.Sections {
			modes[i] = exporters.Named[T]{Name: fmt.Sprint("mode", i+1), Cochain: section}
		}
		err = c.Write(ctx, f.path, f.output.options(), modes...)
	}
	return &spectrumReport{s.Values, s.Residuals, s.Shift, definite}, err
}

// findSpectrum turns to the definite Laplacian if the plain one is not, and tells which it used.
func findSpectrum[T bundle.Number](ctx context.Context, c *job.Calculus[T], count int, fixed []int32, definite bool) (*hodge.Spectrum[T], bool, error) {
	metric, err := hodge.New(ctx, c.Triangulation, c.Bundle, c.Tolerance())
	if err != nil {
		return nil, false, err
	}
	if !definite {
		s, err := metric.Laplacian().Spectrum(ctx, count, fixed)
		if !errors.Is(err, hodge.ErrIndefinite) {
			return s, false, err
		}
		c.Tell(err.Error() + "; continuing as with --definite")
	}
	s, err := metric.DefiniteLaplacian().Spectrum(ctx, count, fixed)
	return s, true, err
}

func tellSpectrum[T bundle.Number](j *job.Job, s *hodge.Spectrum[T], count int) {
	if s.Massless > 0 {
		j.Tell(fmt.Sprint("sections are 0 at the vertices that lie in no cell of the top dimension: ", s.Massless))
	}
	if len(s.Values) < count {
		j.Tell(fmt.Sprint("there are no more eigenpairs than unknowns: ", len(s.Values)))
	}
	if worst := slices.Max(s.Residuals); worst > 10*eigen.Tolerance {
		j.Tell(fmt.Sprintf("very thin or small cells let rounding keep a residual at %.1e", worst))
	}
}
