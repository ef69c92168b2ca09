package inp

import (
	"bytes"

	"github.com/dvb/dvb/internal/linalg/affine"
)

// A nodeList is some of the nodes of one *NODE card, and the name of the set that they join, if any.
type nodeList struct {
	set    string
	ids    []int64
	points []float64
	// more tells that a line goes on after the coordinates.
	more bool
}

// readNodes reads *NODE. Its coordinates are taken in a system, and may be cylindrical or spherical.
func (r *reader) readNodes(c *card, to *scope, system affine.Map) error {
	kind := key(c.parameters["SYSTEM"])
	if kind != "" && kind != "R" && kind != "C" && kind != "S" {
		return c.errorf("SYSTEM is %q, not R, C or S", kind)
	}
	lists, err := inPieces(r, c, parseNodes)
	if err != nil {
		return err
	}
	for _, list := range lists {
		if list.more {
			r.unread.add("only the mesh is read, without", "the normals of nodes")
		}
		if kind == "C" || kind == "S" {
			fromPolar(list.points, kind == "S")
		}
		system.MoveAll(list.points)
		list.set = c.parameters["NSET"]
		to.nodes = append(to.nodes, list)
	}
	return nil
}

func parseNodes(s span) (list nodeList, err error) {
	n := min(bytes.Count(s.bytes(), []byte{'\n'})+1, len(s.bytes())/8)
	list.ids, list.points = make([]int64, 0, n), make([]float64, 0, 3*n)
	var fields [][]byte
	for line := range s.lines {
		fields, _ = line.fields(fields[:0])
		if len(fields) == 0 {
			continue
		}
		id, ok := parseLabel(fields[0])
		if !ok {
			return list, unexpected(line, "the number of a node", fields[0])
		}
		var point [3]float64
		if err := parseReals(line, fields[1:], point[:]); err != nil {
			return list, err
		}
		list.ids, list.points = append(list.ids, id), append(list.points, point[:]...)
		list.more = list.more || len(fields) > 4
	}
	return list, nil
}

// fromPolar turns (r, θ, z) into x, y and z, or (r, θ, φ), where φ rises from the xy plane. Angles are in degrees.
func fromPolar(points []float64, spherical bool) {
	for ; len(points) > 0; points = points[3:] {
		radius := points[0]
		if spherical {
			sin, cos := affine.SinCos(points[2])
			radius, points[2] = radius*cos, radius*sin
		}
		sin, cos := affine.SinCos(points[1])
		points[0], points[1] = radius*cos, radius*sin
	}
}
