package linalg

// Promote returns real values as numbers of type T. For a real T it returns the slice itself.
func Promote[T Number](values []float64) []T {
	if same, ok := any(values).([]T); ok {
		return same
	}
	out := make([]T, len(values))
	for i, x := range values {
		out[i] = From[T](x)
	}
	return out
}
