version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
  settings:
    depguard:
      rules:
        # An AMF imports these packages as a library.
        library:
          files:
            - "**/ident/**"
            - "**/invalid/**"
            - "**/subscription/**"
            - "**/encode/**"
            - "**/internal/aper/**"
            - "**/compose/**"
            - "**/internal/strictjson/**"
          deny:
            - pkg: github.com/gin-gonic
              desc: the library packages must not pull in the web framework
            - pkg: gorm.io
              desc: the library packages must not pull in the database layer
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments:
            - allowTypesBefore: "*testing.T,*testing.B,testing.TB"
        - name: error-naming
        - name: error-return
        - name: exported
          arguments:
            - disableStutteringCheck
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming

formatters:
  enable:
    - gofmt
    - goimports

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
