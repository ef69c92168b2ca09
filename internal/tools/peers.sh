#!/bin/sh
# Installs the current peers from conda-forge, each in an environment of its own under $DVB_PEERS.
set -eu

root=${DVB_PEERS:-$HOME/.cache/dvb/peers}

# peer NAME PACKAGE...
peer() {
	prefix=$root/$1
	shift
	[ "$(cat "$prefix/wanted" 2>/dev/null)" != "$*" ] || return 0
	if ! command -v micromamba >/dev/null; then
		echo "The current peers come from conda-forge: install micromamba, and try again." >&2
		exit 1
	fi
	echo "Installing $* from conda-forge"
	rm -rf "$prefix"
	micromamba create -q -y -p "$prefix" -c conda-forge "$@"
	echo "$*" >"$prefix/wanted"
}

peer vtk vtk-base=9.7 h5py
peer dolfinx fenics-dolfinx=0.11 python-gmsh h5py scipy
peer medcoupling medcoupling
peer pyvista pyvista meshio pip
