#!/bin/sh
# Unpacks the arm64 builds of libc and libhdf5 into a folder, for qemu to run arm64 tests against.
# apt keeps its lists and downloads there too, so the system's packages and architectures stay as they are.
#
# usage: sysroot.sh FOLDER
set -eu

mkdir -p "$1"
root=$(cd "$1" && pwd)
state=$root/apt
mkdir -p "$state/lists/partial" "$state/archives/partial"
: >"$state/status"

apt_arm64() {
	apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)" \
		-o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state" \
		-o Debug::NoLocking=true "$@"
}
apt_arm64 update
# The library's own package is named after its version; this one depends on it everywhere.
apt_arm64 install -y --download-only --no-install-recommends hdf5-tools
for package in "$state"/archives/*.deb; do
	dpkg-deb -x "$package" "$root"
done
rm -r "$state"

# Where /lib is a link to /usr/lib, packages hold only the latter.
[ -e "$root/lib" ] || ln -s usr/lib "$root/lib"
touch "$root/complete"
