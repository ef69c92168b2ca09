// Package parts works on a mesh that is split over several files, in processes that
// never wait for each other. Each holds one part in memory at a time.
//
// A process leaves what it makes of its own parts in files whose names hold a fingerprint of the run.
// One that then finds all in place finishes: it writes the index, or adds up the totals. So a failed
// run leaves no result, and an earlier index keeps its own pieces until a later run is complete.
package parts

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/vtu"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/convert"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A Run converts the parts that Pattern names. Index is a .pvtu file, or a .pvd file for every time step.
type Run struct {
	Pattern, Index string
	Options        pipeline.Options
	Output         exporters.Options
	// Key stands for the program and its flags. It is the same in every process.
	Key string
	// Finish, if not nil, has the last word on each piece that has cells.
	Finish func(*mesh.Mesh) (*mesh.Mesh, error)
}

// A conversion is a run whose parts and outputs are known.
type conversion struct {
	Run
	*split
	// run is the fingerprint, and folder holds the pieces.
	run, folder string
	// steps lists the time steps that a .pvd gets, with their times. It is nil for a .pvtu.
	steps []int
	times []float64
}

// Convert does one process's share of the run.
func (r Run) Convert(ctx context.Context, share Share) error {
	c, err := r.plan(ctx)
	if err != nil {
		return err
	}
	r.Options.Tell(share.Notes...)
	stage.RemoveLeftovers(c.folder, func(name string) bool {
		// The other processes of this run may be at work on their own pieces, and on the index.
		part, err := strconv.Atoi(strings.TrimSuffix(name[strings.LastIndex(name, "_")+1:], ".vtu"))
		return !strings.HasPrefix(name, c.run) || err == nil && (part-1)%share.Size == share.Rank
	})
	// The processes of a conversion share no folder, so each makes the rims that it needs.
	alone := &surveyor{Survey: Survey{Options: c.Options, Share: Share{Size: 1}}, rimmed: map[rimKind]bool{}}
	alone.add(c.split)
	defer func() { alone.exchange.remove() }()
	err = stage.Run(ctx, func(set *stage.Set) error {
		set.Protect(c.inputs()...)
		err := set.Mkdir(c.folder)
		for i := share.Rank; i < c.len() && err == nil; i += share.Size {
			err = c.convertPart(ctx, set, i)
		}
		return err
	})
	if err != nil {
		if exists(r.Index) {
			r.Options.Tell(r.Index + " is still the result of an earlier run")
		}
		return err
	}
	// The last piece of a part is put in place last.
	isMissing := func(piece string) bool { return !exists(filepath.Join(c.folder, piece)) }
	if slices.ContainsFunc(c.pieceNames(max(len(c.steps)-1, 0)), isMissing) {
		r.Options.Tell(share.unfinished(c.len(), "index"))
		return nil
	}
	if err := stage.Run(ctx, c.writeIndex); err != nil {
		return err
	}
	removeStale(c.folder, c.run)
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (r Run) plan(ctx context.Context) (c *conversion, err error) {
	extension := filepath.Ext(r.Index)
	isSeries := strings.EqualFold(extension, ".pvd")
	if !isSeries && !strings.EqualFold(extension, ".pvtu") {
		return nil, fmt.Errorf("%s: this output needs the cells of every part at once; from parts, write a .pvtu, "+
			"or a .pvd for every time step", r.Index)
	}
	r.Options.EveryStep = isSeries
	c = &conversion{Run: r, folder: strings.TrimSuffix(r.Index, extension) + "_pieces"}
	if isSeries {
		c.folder = strings.TrimSuffix(r.Index, extension) + "_step_pieces"
	}
	if c.split, err = find(ctx, r.Pattern, r.Options); err != nil {
		return nil, err
	}
	if err := stage.Check(r.Index, c.inputs()...); err != nil {
		return nil, err
	}
	if c.run, err = fingerprint(r.Key, c.inputs()); err != nil || !isSeries {
		return c, err
	}
	first, err := c.open(ctx, 0)
	if err != nil {
		return nil, err
	}
	if r.Options.OverTime == "" {
		c.times = first.Series.Times
	}
	c.steps, err = first.Steps(r.Options)
	return c, err
}

// pieceNames returns the files of all parts for the k-th step that is written.
func (c *conversion) pieceNames(k int) []string {
	names := make([]string, c.len())
	for i := range names {
		names[i] = c.pieceName(k, i)
	}
	return names
}

func (c *conversion) pieceName(k, part int) string {
	if c.steps == nil {
		return fmt.Sprintf("%s_%d.vtu", c.run, part+1)
	}
	return fmt.Sprintf("%s_%d_%d.vtu", c.run, c.steps[k], part+1)
}

func (c *conversion) writeIndex(set *stage.Set) error {
	folder := filepath.Base(c.folder)
	if c.steps == nil {
		pieces := c.pieceNames(0)
		for i, piece := range pieces {
			pieces[i] = filepath.Join(folder, piece)
		}
		notes, err := vtu.WriteIndex(set, c.Index, pieces)
		c.Options.Tell(notes...)
		return err
	}
	var entries strings.Builder
	for k, step := range c.steps {
		name := fmt.Sprintf("%s_%d.pvtu", c.run, step)
		notes, err := vtu.WriteIndex(set, filepath.Join(c.folder, name), c.pieceNames(k))
		if err != nil {
			return err
		}
		c.Options.Tell(notes...)
		time := 0.0
		if c.times != nil {
			time = c.times[step]
		}
		fmt.Fprintf(&entries, "  <DataSet timestep=\"%v\" part=\"0\" file=%s/>\n", time, vtu.Quote(folder+"/"+name))
	}
	return set.Write(c.Index, func(w *bufio.Writer) error {
		vtu.Open(w, "Collection", "")
		fmt.Fprintf(w, "<Collection>\n%s</Collection>\n</VTKFile>\n", &entries)
		return nil
	})
}

func (c *conversion) convertPart(ctx context.Context, set *stage.Set, part int) error {
	written := 0
	return c.eachStep(ctx, part, c.Options, func(in *pipeline.Input, joined *pipeline.Frame) error {
		if c.steps != nil && joined.Time != nil && !slices.Equal(in.Series.Times, c.times) {
			return fmt.Errorf("%s does not have the time steps of the other parts", in.Path)
		}
		m, err := showPart(ctx, joined)
		if errors.Is(err, pipeline.ErrEmptyGroup) {
			m, err = new(mesh.Mesh), nil
		}
		if err == nil && c.Finish != nil && m.Dimension() > 0 {
			m, err = c.Finish(m)
		}
		if err != nil {
			return err
		}
		written++
		return c.writePiece(ctx, set, c.pieceName(written-1, part), m)
	})
}

func (c *conversion) writePiece(ctx context.Context, set *stage.Set, name string, m *mesh.Mesh) error {
	var notes []string
	if c.Output.Prune {
		m, notes = vtkcell.Pruned(m)
		m = edit.Prune(m)
	}
	opt := vtu.Options{Piece: true, ASCII: c.Output.Encoding == exporters.ASCII, NewWedges: c.Output.NewWedges}
	written, err := vtu.Write(ctx, set, filepath.Join(c.folder, name), m, opt)
	c.Options.Tell(append(notes, written...)...)
	return err
}

// showPart returns the piece for one time step of a part.
func showPart(ctx context.Context, joined *pipeline.Frame) (*mesh.Mesh, error) {
	if joined.Mesh.NumCells() == 0 {
		return joined.Mesh, nil
	}
	f, err := joined.Shaped(ctx)
	if err != nil {
		return nil, err
	}
	if adjacency.Implies(f.Mesh, f.Groups...) {
		return nil, errors.New("the boundary of a part includes its cuts, so it cannot be converted from parts")
	}
	if !convert.Computes(f) {
		return f.Written(ctx)
	}
	b, err := calculus.Build(ctx, f)
	if err != nil {
		return nil, err
	}
	if err := b.CheckLocal(); err != nil {
		return nil, err
	}
	for _, g := range f.Mesh.Groups {
		if g.Dimension < f.Mesh.Dimension() && len(g.Cells) > 0 {
			f.Tell(fmt.Sprintf(
				"a point on a cut is in the group %q only in the pieces that hold a cell of the group there", g.Name))
		}
	}
	return b.Show(ctx)
}
