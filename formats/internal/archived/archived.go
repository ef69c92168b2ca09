// Package archived recognises dvb's archive and reads the source mesh in it.
package archived

import (
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// Format is the newest version of the archive.
const Format = 1

// Is reports whether the file is an archive, or is meant to be one.
func Is(root hdf5.Node) bool { return root.Has("dvb_format") || root.Child("simplices").IsGroup() }

// Check refuses a file that is no archive, or one from a later release.
func Check(root hdf5.Node) (notes []string, err error) {
	if !Is(root) {
		return nil, source.Unsupportedf(
			"not an archive: it has neither the attribute dvb_format nor the group /simplices")
	} else if !root.Has("dvb_format") {
		const note = `the attribute dvb_format is missing, so format 1 is assumed; ` +
			`in h5py, set f.attrs["dvb_format"] = 1`
		return []string{note}, nil
	}
	version, err := root.Int("dvb_format")
	switch {
	case err != nil:
		return nil, err
	case version > Format:
		return nil, source.Unsupportedf(
			"the archive has dvb_format %d, and this release reads up to %d; it needs a newer dvb", version, Format)
	case version < 1:
		return nil, root.Errorf("attribute dvb_format: is %d, but formats begin at 1", version)
	}
	return nil, nil
}

// Name returns the name of a cochain, group or field: that of its link,
// unless an attribute gives one that no link can have.
func Name(n hdf5.Node) (string, error) {
	if n.Has("name") {
		return n.Text("name")
	}
	return n.Name(), nil
}

// Optional reads the list at n into values, if it is there.
func Optional[T hdf5.Number](n hdf5.Node, values *[]T) error {
	if !n.Exists() {
		return nil
	}
	a, err := n.Dataset()
	if err != nil {
		return err
	} else if a.Columns() != 1 {
		return a.Errorf("has shape %s, not (n)", hdf5.FormatShape(a.Shape))
	}
	*values, err = hdf5.Read[T](a)
	return err
}
