package vtkhdf

import (
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// lists reads the partition's n lists of indices, from a dataset of offsets and one of entries.
func (b *block) lists(n int, offsetsName, entriesName, countName string) (offsets, entries []int32) {
	offsets, entries = take[int32](b, offsetsName, n+1, 1), take[int32](b, entriesName, b.count(countName), 1)
	if err := hdfmesh.CheckOffsets(offsets, n, len(entries)); err != nil {
		b.check(b.Child(offsetsName).Errorf("partition %d: %w", b.part, err))
	}
	return offsets, entries
}

func (b *block) gridCells() (cells vtkcell.Cells) {
	n := b.count("NumberOfCells")
	cells.Types = take[uint8](b, "Types", n, 1)
	cells.Offsets, cells.Nodes = b.lists(n, "Offsets", "Connectivity", "NumberOfConnectivityIds")
	if b.Child("FaceOffsets").Exists() {
		cells.Faces = b.faces(n)
	}
	return cells
}

// faces reads the faces of the polyhedra among n cells.
func (b *block) faces(n int) map[int][][]int32 {
	count := b.count("NumberOfFaces")
	faceOffsets, nodes := b.lists(count, "FaceOffsets", "FaceConnectivity", "NumberOfFaceConnectivityIds")
	cellOffsets, faceIDs := b.lists(n, "PolyhedronOffsets", "PolyhedronToFaces", "NumberOfPolyhedronToFaceIds")
	faces, total := map[int][][]int32{}, 0
	var store mesh.FaceStore
	var own [][]int32
	for c := 0; c < n && b.err == nil; c++ {
		own = own[:0]
		for _, f := range faceIDs[cellOffsets[c]:cellOffsets[c+1]] {
			if f < 0 || int(f) >= count {
				b.check(b.Child("PolyhedronToFaces").Errorf("cell %d has the face %d, but there are %d", c, f, count))
				return nil
			}
			loop := nodes[faceOffsets[f]:faceOffsets[f+1]]
			total += len(loop)
			if total > maxSharing*len(nodes) {
				b.check(b.Child("PolyhedronToFaces").Errorf(
					"uses its faces over and over, though a face bounds two cells at most"))
				return nil
			}
			own = append(own, loop)
		}
		if len(own) > 0 {
			faces[c] = store.Copy(own, nil)
		}
	}
	return faces
}

// maxSharing bounds how often a face is used on average, with room for repeated cells.
const maxSharing = 16

func (b *block) polyCells() vtkcell.Cells {
	var lists vtkcell.PolyData
	for i, section := range vtkcell.PolySections {
		if !b.Child(section.HDF).Exists() {
			continue
		}
		group := section.HDF + "/"
		n := b.count(group + "NumberOfCells")
		lists[i].Offsets, lists[i].Nodes =
			b.lists(n, group+"Offsets", group+"Connectivity", group+"NumberOfConnectivityIds")
	}
	cells, err := lists.Cells()
	if err != nil {
		b.check(b.Errorf("partition %d: %w", b.part, err))
	}
	return cells
}
