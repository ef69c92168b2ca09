package xdmf

import (
	"cmp"
	"fmt"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/xdmfcell"
	"github.com/dvb/dvb/internal/limits"
)

func topologyType(e *element) string { return e.keyword("", "TopologyType", "Type") }

// readCells reads a Topology over the given number of points.
func (s *store) readCells(e *element, points int) (cells vtkcell.Cells, err error) {
	kind := topologyType(e)
	t, known := xdmfcell.Named(kind)
	if _, reordered := e.attribute("Order"); reordered {
		return cells, e.errorf("%w", source.Unsupportedf("the attribute Order cannot be read"))
	} else if !known && kind != "mixed" {
		return cells, e.errorf("%w", source.Unsupportedf("the TopologyType %q cannot be read", kind))
	}
	stated, statedErr := e.count(-1, "NumberOfElements", "Dimensions")
	width, widthErr := e.count(0, "NodesPerElement")
	base, baseErr := e.count(0, "BaseOffset", "Offset")
	if err := cmp.Or(statedErr, widthErr, baseErr, limits.Count("skipped points", base)); err != nil {
		return cells, err
	}
	list, rowWidth, err := s.readConnectivity(e, points)
	if err != nil {
		return cells, err
	}
	if kind == "mixed" || t.VTK == vtkcell.Polyhedron {
		cells, err = mixedCells(list, t, int32(base))
	} else {
		if rowWidth <= 1 && stated > 0 {
			rowWidth = len(list) / stated
		}
		cells, err = uniformCells(lower(list, int32(base)), t, cmp.Or(t.Nodes, width, rowWidth, 1))
	}
	if err == nil && stated >= 0 && stated != len(cells.Types) {
		err = fmt.Errorf("states %d cells, but its data makes %d", stated, len(cells.Types))
	}
	if err != nil {
		return cells, e.errorf("%w", err)
	}
	return cells, nil
}

// readConnectivity returns a Topology's indices, and how many make a row. With no data, it lists the points in order.
func (s *store) readConnectivity(e *element, points int) (list []int32, width int, err error) {
	if e.one("DataItem") == nil && topologyType(e) != "mixed" {
		return assemble.Range(0, points), 1, s.spend(e, points)
	}
	a, err := s.child(e)
	if err != nil {
		return nil, 0, err
	} else if len(a.shape) > 1 {
		width = a.shape[len(a.shape)-1]
	}
	list, err = a.indices(e)
	return list, width, err
}

// lower makes indices that count from base count from 0.
func lower(indices []int32, base int32) []int32 {
	for i := 0; base != 0 && i < len(indices); i++ {
		indices[i] -= base
	}
	return indices
}

// vtkNumber names a set of one vertex and a chain of one line as what they are.
func vtkNumber(t xdmfcell.Type, nodes int) uint8 {
	if t.VTK == vtkcell.PolyVertex && nodes == 1 || t.VTK == vtkcell.PolyLine && nodes == 2 {
		return t.VTK - 1
	}
	return t.VTK
}

func uniformCells(nodes []int32, t xdmfcell.Type, width int) (cells vtkcell.Cells, err error) {
	if len(nodes)%width != 0 {
		return cells, fmt.Errorf("%d indices do not make cells of %d nodes", len(nodes), width)
	}
	return hdfmesh.Uniform(vtkNumber(t, width), nodes, width), nil
}

// A stream is the data of a Mixed topology.
type stream struct {
	rest  []int32
	short bool
}

func (s *stream) take(n int) []int32 {
	if n > len(s.rest) {
		s.rest, s.short = nil, true
		return nil
	}
	taken := s.rest[:n:n]
	s.rest = s.rest[n:]
	return taken
}

func (s *stream) next() int {
	if taken := s.take(1); taken != nil {
		return int(taken[0])
	}
	return 0
}

// mixedCells reads cells that each begin with the code of their type, unless all have the type only.
// Where the number of nodes varies it comes next; a polyhedron has a number of faces, each with a number of nodes.
func mixedCells(list []int32, only xdmfcell.Type, base int32) (vtkcell.Cells, error) {
	cells := vtkcell.Cells{Offsets: []int32{0}, Faces: map[int][][]int32{}}
	var store mesh.FaceStore
	var faces [][]int32
	var distinct []int32
	for s, t := (stream{rest: list}), only; len(s.rest) > 0; {
		c := len(cells.Types)
		if only.Code == 0 {
			code, known := int32(s.next()), true
			if code != t.Code || code == 0 {
				t, known = xdmfcell.Coded(code)
			}
			if !known {
				return cells, fmt.Errorf("cell %d has the type %d, which cannot be read", c, code)
			}
		}
		var nodes []int32
		switch {
		case t.VTK == vtkcell.Polyhedron:
			faces = faces[:0]
			for n := s.next(); n > 0 && !s.short; n-- {
				faces = append(faces, lower(s.take(s.next()), base))
			}
			distinct = assemble.PointsOf(distinct, faces)
			cells.Faces[c], nodes = store.Copy(faces, nil), distinct
		case t.Nodes == 0:
			nodes = lower(s.take(s.next()), base)
		default:
			nodes = lower(s.take(t.Nodes), base)
		}
		if s.short {
			return cells, fmt.Errorf("the data ends within cell %d", c)
		}
		cells.Types, cells.Nodes = append(cells.Types, vtkNumber(t, len(nodes))), append(cells.Nodes, nodes...)
		cells.Offsets = append(cells.Offsets, int32(len(cells.Nodes)))
	}
	return cells, nil
}
