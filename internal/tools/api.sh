#!/bin/sh
# Compares the exported API with that of the last release, and fails on an incompatible change.
# With "freeze", it records the present API as the release's instead.
#
# usage: api.sh APIDIFF [freeze]
set -eu

apidiff=$1
release=fixtures/api/release.zip
module=$(go list -m)
# The record holds the names of source files, which must not depend on where the clone is.
export GOFLAGS="${GOFLAGS:-} -trimpath"

if [ "${2:-}" = freeze ]; then
	exec "$apidiff" -m -w "$release" "$module"
fi

# apidiff exits with 0 whatever it finds, and names each internal package that it passes over.
report=$("$apidiff" -m -incompatible "$release" "$module" 2>&1) || report="$report
apidiff failed"
if printf '%s' "$report" | grep -v '^Ignoring internal package'; then
	echo "Programs written against the last release must keep compiling." >&2
	exit 1
fi
echo "The API is compatible with the last release."
