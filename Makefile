GO ?= go
PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
# Every target has this flag, so that they all share what is compiled.
export GOFLAGS := $(shell $(GO) env GOFLAGS) -trimpath
BUILD = CGO_ENABLED=0 $(GO) build -ldflags '-s -w -X main.version=$(VERSION)'
PLATFORMS = linux-amd64 linux-arm64 darwin-amd64 darwin-arm64
LINT = bin/lint-v2.15.0/golangci-lint
APIDIFF_VERSION = v0.0.0-20261211212107-2c960c75c82f
APIDIFF = bin/apidiff-$(APIDIFF_VERSION)/apidiff
SYSROOT = bin/arm64-root
NEED = sh internal/tools/need.sh
PYTHON = /usr/bin/python3

.PHONY: build demo install test race interop arm64 lint api api-freeze portable fuzz bench dist wheel clean

build:
	$(BUILD) -o bin/dvb-convert ./cmd/dvb-convert

demo: build
	rm -rf out/demo
	mkdir -p out/demo
	cd out/demo && ../../bin/dvb-convert example part
	@echo 'Open out/demo/part.vtu in ParaView and colour by gauss_curvature, or look at out/demo/part.png.'

install: build
	install -d $(DESTDIR)$(PREFIX)/bin
	install -m 755 bin/dvb-convert $(DESTDIR)$(PREFIX)/bin/dvb-convert

test:
	$(NEED) hdf5
	$(GO) test ./...

# -short draws fewer random cases, which take the same paths between goroutines.
race:
	$(NEED) hdf5 cc
	$(GO) test -race -vet=off -short -timeout 40m ./...

# The packages that use libhdf5 are tried against the current release too, which comes with the peer VTK.
CURRENT_HDF5 = $${DVB_PEERS:-$$HOME/.cache/dvb/peers}/vtk/lib/libhdf5.so
HDF5_PACKAGES = ./internal/codec/hdf5 ./formats/... ./exporters ./exporters/internal/archive ./exporters/internal/hdfarray
interop:
	$(NEED) hdf5 cc peers
	$(GO) test -vet=off -tags interop -run '^TestInterop' -timeout 40m ./...
	DVB_HDF5=$(CURRENT_HDF5) $(GO) test -vet=off $(HDF5_PACKAGES)

$(SYSROOT)/complete:
	sh internal/tools/sysroot.sh $(SYSROOT)

# The numerical and format tests on an emulated arm64, where Go fuses multiplies with adds and there is no assembly.
# Two tests are left out. One starts its own binary again, which the system cannot run without qemu.
# The other needs the address of a bus error, which qemu gives as 0.
ARM64_SKIP = ^(TestFullDisk|TestFileThatShrinksUnderAViewIsAnError)$$
ARM64_PACKAGES ?= ./internal/... ./formats/... ./smoothconn/... ./discretize/... ./operators/... ./exporters/...
arm64: $(SYSROOT)/complete
	$(NEED) qemu
	CGO_ENABLED=0 GOARCH=arm64 $(GO) test -vet=off -short -timeout 40m -skip '$(ARM64_SKIP)' \
	  -exec 'qemu-aarch64 -L $(abspath $(SYSROOT))' $(ARM64_PACKAGES)

$(APIDIFF):
	GOBIN=$(abspath $(dir $(APIDIFF))) $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

api: $(APIDIFF)
	sh internal/tools/api.sh $(APIDIFF)

# For a release: makes the present API the one that later changes must keep.
api-freeze: $(APIDIFF)
	sh internal/tools/api.sh $(APIDIFF) freeze

$(LINT):
	GOBIN=$(abspath $(dir $(LINT))) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

lint: $(LINT)
	$(NEED) python-lint
	$(GO) mod tidy -diff
	$(GO) vet -tags interop ./...
	$(LINT) run ./...
	$(PYTHON) -m flake8 $$(git ls-files '*.py')
	$(PYTHON) -m mypy --strict --ignore-missing-imports $$(git ls-files '*.py' | grep -v /testdata/)

# Every released platform, and Windows, must compile without cgo.
portable:
	set -e; for p in $(PLATFORMS) windows-amd64; do CGO_ENABLED=0 GOOS=$${p%-*} GOARCH=$${p#*-} $(GO) build ./...; done

# Runs every fuzz target for FUZZTIME, in 4 GiB of address space.
FUZZTIME ?= 2m
fuzz:
	$(NEED) hdf5
	set -e; git grep -oE '^func Fuzz\w+' -- '*_test.go' | while IFS=': ' read -r file _ name; do \
	  (ulimit -v 4194304; $(GO) test -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./$$(dirname $$file)); done

# BENCH is the folder that keeps the inputs and rows, and ROWS names some groups of rows.
BENCH ?= out/bench
bench: build
	$(NEED) hdf5 peers
	$(BUILD) -o bin/kernels ./workflow/internal/kernels
	$(PYTHON) internal/tools/bench/bench.py $(BENCH) $(ROWS)

dist:
	rm -rf dist
	set -e; for p in $(PLATFORMS); do \
	  name=dvb-$(VERSION)-$$p; mkdir -p dist/$$name; \
	  GOOS=$${p%-*} GOARCH=$${p#*-} $(BUILD) -o dist/$$name/dvb-convert ./cmd/dvb-convert; \
	  cp -R README.md LICENSE docs dist/$$name; \
	  tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; done
	cd dist && if command -v sha256sum >/dev/null; then sha256sum *.tar.gz; else shasum -a 256 *.tar.gz; fi > SHA256SUMS

# The Python package, with the program in it.
wheel:
	python3 workflow/python/build_wheel.py dist

clean:
	rm -rf bin dist out
