#!/bin/sh
# Installs what a make target needs, if it is missing: hdf5, cc, python-lint, qemu or peers.
# Debian's peers are old, so current ones come from conda-forge too.
set -eu

if ! command -v apt-get >/dev/null; then
	if command -v brew >/dev/null; then
		brew list hdf5 >/dev/null 2>&1 || brew install hdf5
	else
		echo "There is no apt-get or brew here, so install these yourself if the target fails: $*" >&2
	fi
	exit 0
fi

packages=
for need in "$@"; do
	case $need in
	# The library's own package is named after its version; this one depends on it everywhere.
	hdf5) packages="$packages hdf5-tools" ;;
	cc) packages="$packages gcc libc6-dev" ;;
	python-lint) packages="$packages flake8 mypy python3-numpy" ;;
	qemu) packages="$packages qemu-user" ;;
	peers) packages="$packages gmsh python3-gmsh paraview python3-paraview python3-meshio python3-h5py
		python3-scipy python3-dolfinx openmpi-bin xvfb xauth libgl1-mesa-dri time
		python3-pip python3-venv calculix-ccx python3-netcdf4 netcdf-bin libmed-tools openfoam getdp cgns-convert"
		sh "$(dirname "$0")/peers.sh" ;;
	*) echo "unknown need: $need" >&2; exit 2 ;;
	esac
done

missing=
for package in $packages; do
	dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing$missing"
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing
