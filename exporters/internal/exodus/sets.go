package exodus

import (
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/exporters/internal/model"
	"github.com/dvb/dvb/internal/codec/exo"
	"github.com/dvb/dvb/internal/codec/netcdf"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// addLabels adds the ids and names of the blocks or sets with a prefix such as "eb", and returns the dimension that
// counts them. A dimension cannot be 0, so nothing is added if there are none.
func (w *writer) addLabels(prefix, dimension string, sets []model.Set) netcdf.Dimension {
	if len(sets) == 0 {
		return 0
	}
	taken, tags := newNames(), make([]int, len(sets))
	for i, s := range sets {
		taken.Reserve(s.Name)
		tags[i] = s.Tag
	}
	names, ids, status := make([]string, len(sets)), make([]int32, len(sets)), make([]int32, len(sets))
	for i, id := range fit.Tags(tags, math.MaxInt32) {
		s := sets[i]
		ids[i], status[i] = int32(id), int32(min(len(s.Members), 1))
		if s.Name != "" {
			names[i] = w.notes.Renamed("group", s.Name, taken.Fit(s.Name))
		}
		// The node set of a side set has only borrowed its tag.
		if s.Tag != 0 && s.Tag != id && (prefix != "ns" || w.sideSet(s.Name) < 0) {
			w.notes.Addf("the group %q gets the id %d, as its tag %d is taken or not positive", s.Name, id, s.Tag)
		}
	}
	all := w.plan.Dimension(dimension, len(sets))
	w.add(prefix+"_status", status, all)
	w.plan.Variable(prefix+"_prop1", ids, []netcdf.Dimension{all}, netcdf.Attribute{Name: "name", Values: "ID"})
	w.tables = append(w.tables, nameTable{prefix + "_names", all, names})
	return all
}

func (w *writer) addElementSets(sets []model.Set) {
	w.addLabels("els", "num_elem_sets", sets)
	for i, s := range sets {
		if len(s.Members) > 0 {
			rows := w.plan.Dimension(numbered("num_ele_els", i), len(s.Members))
			w.add(numbered("elem_els", i), submesh.Rows(w.number, 1, s.Members), rows)
		}
	}
}

func (w *writer) addNodeSets() {
	w.addLabels("ns", "num_node_sets", w.NodeSets)
	for i, s := range w.NodeSets {
		nodes := make([]int32, len(s.Members))
		for k, p := range s.Members {
			nodes[k] = p + 1
		}
		if len(nodes) > 0 {
			w.add(numbered("node_ns", i), nodes, w.plan.Dimension(numbered("num_nod_ns", i), len(nodes)))
		}
	}
}

func (w *writer) sideSet(name string) int {
	return slices.IndexFunc(w.SideSets, func(s model.Set) bool { return s.Name == name })
}

// addFronts makes a side set of the fronts of some shells, together with any facets of the same group.
func (w *writer) addFronts(s model.Set) {
	i := w.sideSet(s.Name)
	if i < 0 {
		w.SideSets = append(w.SideSets, s)
		return
	}
	w.SideSets[i].Members = slices.Concat(s.Members, w.SideSets[i].Members)
}

func (w *writer) addSideSets() {
	w.allSideSets = w.addLabels("ss", "num_side_sets", w.SideSets)
	w.sides = make([]netcdf.Dimension, len(w.SideSets))
	for i, s := range w.SideSets {
		if len(s.Members) == 0 {
			continue
		}
		elements, sides := make([]int32, len(s.Members)), make([]int32, len(s.Members))
		for k, c := range s.Members {
			if w.number[c] != 0 {
				elements[k], sides[k] = w.number[c], 1
				continue
			}
			side := w.Side(c)
			elements[k] = w.number[side.Cell]
			sides[k] = int32(1 + slices.Index(exo.Sides(w.Types[side.Cell]), side.Index))
			if !w.isNoShell(side.Cell) {
				sides[k] += exo.ShellFaces
			}
		}
		w.sides[i] = w.plan.Dimension(numbered("num_side_ss", i), len(s.Members))
		w.add(numbered("elem_ss", i), elements, w.sides[i])
		w.add(numbered("side_ss", i), sides, w.sides[i])
	}
}
