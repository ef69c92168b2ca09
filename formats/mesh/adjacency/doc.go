// Package adjacency tells how the cells of a mesh meet: which are neighbours, where they end, and how they are
// oriented. It takes every cell type, with polyhedra and with cells that are collapsed by repeating a node.
//
// A facet is a side of a cell: a face of a solid, an edge of a surface cell, or an end of a line. Two cells are
// neighbours if they have a facet with the same corners. A facet with no neighbour is free. Free facets that lie
// against each other, as at hanging nodes, are seams, and the others are the boundary.
//
// [WithGroups] adds the boundary and the seams to a mesh as groups. For the rest, start from the [Region] of [Top].
// Nothing here changes a mesh, and no result depends on the number of threads.
package adjacency
