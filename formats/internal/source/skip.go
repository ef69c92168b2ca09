package source

// Unwanted tells which fields need not be decoded. Nil wants them all.
type Unwanted func(name string) bool

// Has reports whether the field of a name is unwanted.
func (u Unwanted) Has(name string) bool { return u != nil && u(name) }
