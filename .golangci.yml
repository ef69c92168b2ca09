version: "2"
run:
  build-tags: [interop]
  allow-parallel-runners: true
linters:
  default: standard
  enable: [errorlint, lll, misspell, nilerr, revive, unconvert]
  settings:
    lll:
      line-length: 120
      tab-width: 4
    errcheck:
      # A bufio.Writer keeps its error until Flush, which is checked.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteString
formatters:
  enable: [gofmt]
