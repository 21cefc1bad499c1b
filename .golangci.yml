version: "2"
linters:
  enable:
    - bodyclose
    - depguard
    - errorlint
    - forbidigo
    - ineffassign
    - lll
    - misspell
    - nolintlint
    - rowserrcheck
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    lll:
      line-length: 140
    misspell:
      ignore-rules: [cancelled]
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^admin\.Tx\.Hypothetical$
          msg: these changes have passed no check; store only what Tx.Changes returns
    # The direction of imports. DESIGN.md has the map.
    depguard:
      rules:
        pure-packages-do-no-io:
          list-mode: strict
          files: ["**/internal/{phrase,refuse,catalog,access,impact,guardrail,admin}/*.go", "!$test"]
          allow:
            - cmp$
            - crypto/rand$
            - encoding/json$
            - errors$
            - fmt$
            - iter$
            - maps$
            - math$
            - math/bits$
            - reflect$
            - regexp$
            - slices$
            - strconv$
            - strings$
            - sync$
            - sync/atomic$
            - time$
            - unicode
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/access$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail$
        catalog-is-data:
          files: ["**/internal/catalog/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse$
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/
              desc: the catalog depends on nothing that is held
        access-knows-no-caller:
          files: ["**/internal/access/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog$
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/
              desc: what is held knows nothing of who may change it
        tfplan-knows-no-access:
          files: ["**/internal/tfplan/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile$
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/
              desc: tfplan knows Terraform, and nothing of access
        store-has-no-rules:
          files: ["**/internal/store/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/access$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/api$
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/
              desc: the store keeps records, and decides nothing
        protocols-call-the-service:
          files: ["**/internal/server/{authzen,formance,gateway,oauth,scim,signin}/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/access$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/admin$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/api$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/auth$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/service$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/server/native$
            - github.com/terraform-provider-membership/terraform-provider-membership/internal/look$
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/
              desc: a protocol decodes, calls the service and encodes
        the-console-has-no-rules:
          files: ["**/internal/server/console/*.go", "!$test"]
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail
              desc: ask the caller's view
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/rehearsal
              desc: a preview is the real operation, by Tx.Foresee
        requests-flow-one-way:
          files: ["**/internal/{provider,client,review,export,report}/*.go", "!$test"]
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/server
              desc: go through the client
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/service
              desc: go through the client
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/store
              desc: go through the client
        the-server-knows-no-client:
          files: ["**/internal/{server,server/*,service,auth,api,notify,look}/*.go", "!$test"]
          deny:
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/client
              desc: a request flows from the client to the server, never back
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/provider
              desc: a request flows from the client to the server, never back
            - pkg: github.com/terraform-provider-membership/terraform-provider-membership/internal/review
              desc: a request flows from the client to the server, never back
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
  exclusions:
    rules:
      - path: (_test\.go$|^internal/rehearsal/)
        linters: [forbidigo]
      # A table of cases reads best with a case a line.
      - path: _test\.go$
        linters: [lll]
formatters:
  enable: [gofmt, golines]
  settings:
    golines:
      max-len: 136
      tab-len: 1
      reformat-tags: false
  exclusions:
    paths: [_test\.go$]
issues:
  max-same-issues: 0
  max-issues-per-linter: 0
