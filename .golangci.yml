version: "2"
linters:
  enable: [bodyclose, depguard, errorlint, ineffassign, misspell, nolintlint, rowserrcheck, unconvert, usestdlibvars, wastedassign]
  settings:
    misspell:
      ignore-rules: [cancelled]
    depguard:
      rules:
        access-is-pure:
          list-mode: strict
          files: ["**/internal/access/*.go", "!$test"]
          allow: [cmp, crypto/rand, encoding/json, errors, fmt, iter, maps, math/bits, reflect, regexp, slices, strconv, strings, time, unicode]
        only-provider-uses-the-framework:
          files: ["$all", "!**/internal/provider/*.go", "!**/tools/**"]
          deny:
            - pkg: github.com/hashicorp/terraform-plugin-framework
              desc: only internal/provider may import the plugin framework
        only-store-uses-sql:
          files: ["$all", "!**/internal/store/*.go", "!**/internal/testbed/*.go", "!$test"]
          deny:
            - { pkg: database/sql, desc: only internal/store may use SQL }
            - { pkg: github.com/jackc/pgx, desc: only internal/store may use SQL }
            - { pkg: modernc.org/sqlite, desc: only internal/store may use SQL }
        requests-flow-one-way:
          files: ["**/internal/provider/*.go", "**/internal/client/*.go", "**/internal/review/*.go", "**/internal/export/*.go", "**/internal/report/*.go", "!$test"]
          deny:
            - { pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/server, desc: go through the client }
            - { pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/service, desc: go through the client }
            - { pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/store, desc: go through the client }
formatters:
  enable: [gofmt]
issues:
  max-same-issues: 0
  max-issues-per-linter: 0
