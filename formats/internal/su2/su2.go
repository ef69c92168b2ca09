// Package su2 reads the native meshes of the flow solver SU2.
package su2

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

var sign = regexp.MustCompile(`(?m)^[ \t]*NDIME[ \t]*=`)

// Detect reports whether a file's opening text is SU2's.
func Detect(head []byte) bool { return sign.Match(head) }

// A zone is one of the meshes in a file. Each counts its points from 0.
type zone struct {
	mesh.Mesh
	number, dimension int
	// runs has the cells as they were read: the elements, and those of each marker.
	runs  []run
	cells int
	// promised is the number of markers that NMARK gives, or -1.
	promised    int
	hasElements bool
	markers     []marker
}

// A marker is the cells [lo, hi).
type marker struct {
	name   string
	lo, hi int
}

type reader struct {
	*text.Scanner
	ctx   context.Context
	zones []*zone
	// promised is the number of zones that NZONE gives.
	promised int
	skipped  []string
	// dimension serves a zone that states none.
	dimension int
}

// Read returns the mesh in data, and keeps no reference to it. Several zones are put side by side, each as a group.
func Read(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	r := &reader{Scanner: text.NewScanner(data), ctx: ctx}
	for unknown := false; skipComments(r.Scanner) && r.Check(ctx.Err()); {
		start := r.Pos
		line := r.Line()
		key, _, found := bytes.Cut(line, []byte{'='})
		switch {
		case found:
			r.Pos = start + len(key) + 1
			unknown = !r.readSection(strings.ToUpper(string(bytes.TrimSpace(key))))
		case !unknown:
			r.Pos = start
			r.Expected("a keyword such as NPOIN=", line)
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	return r.finish()
}

// skipComments reports whether anything follows them.
func skipComments(s *text.Scanner) bool {
	for s.More() && s.Data[s.Pos] == '%' {
		s.Line()
	}
	return s.Remaining() > 0
}

// zone returns the zone being read.
func (r *reader) zone() *zone {
	if r.zones == nil {
		r.addZone(1)
	}
	return r.zones[len(r.zones)-1]
}

func (r *reader) addZone(number int) {
	r.zones = append(r.zones, &zone{number: number, promised: -1})
}

// count reads the number after a keyword, of items that take at least size bytes each, and ends the line.
func (r *reader) count(what string, size int) int {
	value, _, _ := bytes.Cut(r.Peek(), []byte{'%'})
	n, ok := text.ParseInt(value)
	if !ok {
		r.Expected("the number of "+what, r.Word())
	}
	if !r.Check(limits.Fits(what, n, size, r.Remaining())) {
		return 0
	}
	r.Word()
	r.Line()
	return int(n)
}

// readSection reads what follows the = of a keyword, and reports whether it knows that.
func (r *reader) readSection(key string) bool {
	switch key {
	case "NZONE":
		r.promised = r.count("zones", 1)
		// An NDIME before the zones begins none.
		if len(r.zones) == 1 && r.zones[0].Points == nil && !r.zones[0].hasElements {
			r.dimension, r.zones = r.zones[0].dimension, nil
		}
	case "IZONE":
		r.addZone(int(r.Int()))
		r.Line()
	case "NDIME":
		r.readDimension()
	case "NPOIN":
		r.readPoints(r.zone())
	case "NELEM":
		r.zone().hasElements = true
		r.readCells(r.zone(), r.count("elements", 4))
	case "NMARK":
		r.zone().promised = r.count("markers", 1)
	case "MARKER_TAG":
		name, _, _ := bytes.Cut(r.Line(), []byte{'%'})
		z := r.zone()
		z.markers = append(z.markers, marker{string(bytes.TrimSpace(name)), -1, -1})
	case "MARKER_ELEMS":
		r.readMarker(r.zone())
	default:
		r.Line()
		r.skip(key)
		return false
	}
	return true
}

func (r *reader) skip(key string) {
	const most = 50
	if strings.HasPrefix(key, "FFD_") || strings.HasPrefix(key, "BSPLINE_") {
		key = "the FFD boxes"
	} else {
		key = text.Quote([]byte(key))
	}
	if len(r.skipped) < most && !slices.Contains(r.skipped, key) {
		r.skipped = append(r.skipped, key)
	}
}

// readDimension begins a new zone if the present one has its own, since IZONE may be left out.
func (r *reader) readDimension() {
	if r.zone().dimension != 0 {
		r.addZone(len(r.zones) + 1)
	}
	if n := r.Int(); n == 2 || n == 3 {
		r.zone().dimension = int(n)
	} else {
		r.Check(fmt.Errorf("NDIME is %d, not 2 or 3", n))
	}
	r.Line()
}

// readPoints passes over any index after the coordinates, as SU2 does.
func (r *reader) readPoints(z *zone) {
	z.dimension = cmp.Or(z.dimension, r.dimension)
	if z.dimension == 0 || z.Points != nil {
		r.Check(errors.New("NPOIN must come once after each NDIME"))
	}
	n := r.count("points", 2*z.dimension)
	z.Points = huge.Make[float64](3 * n)
	source.Fill(r.ctx, r.Scanner, n, 0, func(s *text.Scanner, lo, hi int) {
		for i := lo; i < hi && s.Err() == nil; i++ {
			skipComments(s)
			for k := range z.dimension {
				if !s.MoreOnLine() {
					s.Check(fmt.Errorf("point %d of %d has %d coordinates, not %d", i, n, k, z.dimension))
				}
				z.Points[3*i+k] = source.Finite(s, s.Float())
			}
			endLine(s)
		}
	})
}

// endLine is [text.Scanner.Line] without its result, which is quicker.
func endLine(s *text.Scanner) {
	for s.Pos < len(s.Data) && s.Data[s.Pos] != '\n' {
		s.Pos++
	}
}

func (r *reader) readMarker(z *zone) {
	if len(z.markers) == 0 || z.markers[len(z.markers)-1].lo >= 0 {
		r.Check(errors.New("MARKER_ELEMS has no MARKER_TAG before it"))
		return
	}
	n := r.count("marker elements", 4)
	if bytes.HasPrefix(r.Peek(), []byte("SEND_TO")) { // The halo of a partitioned mesh has this.
		r.More()
		r.Line()
	}
	last := &z.markers[len(z.markers)-1]
	last.lo, last.hi = z.cells, z.cells+n
	r.readCells(z, n)
}

func (r *reader) finish() (*mesh.Mesh, error) {
	if len(r.zones) < max(r.promised, 1) {
		return nil, fmt.Errorf("the file is cut short: it has %d zones of %d", len(r.zones), max(r.promised, 1))
	}
	var parts []*mesh.Mesh
	for _, z := range r.zones {
		if err := z.finish(); err != nil {
			return nil, fmt.Errorf("zone %d: %w", z.number, err)
		}
		if len(r.zones) > 1 {
			assemble.AddGroup(&z.Mesh, "zone_"+strconv.Itoa(z.number), z.number, z.elements())
		}
		parts = append(parts, &z.Mesh)
	}
	m, err := assemble.Join(parts)
	if err != nil {
		return nil, err
	}
	m.Format = "SU2"
	if len(parts) > 1 {
		assemble.Notef(m, "the file's %d zones are read side by side as groups, each with its own points", len(parts))
	}
	if r.skipped != nil {
		assemble.Notef(m, "these are not read: %s", strings.Join(r.skipped, ", "))
	}
	return m, nil
}

func (z *zone) finish() error {
	switch {
	case z.Points == nil || !z.hasElements:
		return errors.New("NPOIN or NELEM is missing")
	case len(z.markers) < z.promised || slices.ContainsFunc(z.markers, func(k marker) bool { return k.lo < 0 }):
		return fmt.Errorf("a marker is missing or has no MARKER_ELEMS; NMARK is %d", z.promised)
	case z.promised < 0:
		assemble.Notef(&z.Mesh, "the file has no NMARK, so it may be cut short")
	}
	cells, err := join(z.runs)
	if err != nil {
		return err
	}
	if err := vtkcell.Decode(&z.Mesh, cells, vtkcell.Order{}); err != nil {
		return err
	}
	for _, k := range z.markers {
		if k.lo == k.hi {
			z.Groups = append(z.Groups, mesh.Group{Name: k.name, Dimension: max(z.dimension-1, 0)})
		}
		assemble.AddGroup(&z.Mesh, k.name, 0, assemble.Range(k.lo, k.hi-k.lo))
	}
	return nil
}

// elements lists the cells that are in no marker.
func (z *zone) elements() []int32 {
	var cells []int32
	from := 0
	for _, k := range append(slices.Clip(z.markers), marker{lo: z.cells}) {
		cells, from = append(cells, assemble.Range(from, k.lo-from)...), k.hi
	}
	return cells
}
