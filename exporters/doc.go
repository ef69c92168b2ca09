// Package exporters writes meshes, and the bundles and cochains on them, for
// ParaView and other programs. The extension of a path chooses the format.
//
// Output is all or nothing. Files are written under temporary names and put in
// place together, so a failure or a cancelled context leaves earlier outputs as
// they were. No file, nor a side file, replaces one that the mesh was read from.
//
// Each writer returns notes: sentences for the user that name whatever the
// format could not hold or had to change.
package exporters
