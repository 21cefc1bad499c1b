PROGRAM := bin/terraform-provider-membership
TERRAFORM = $(or $(shell scripts/find-terraform),$(error no Terraform))
GORELEASER := github.com/goreleaser/goreleaser/v2@v2.17.0
TESTFLAGS ?=
# Only the race detector needs cgo. Without it, builds, tests and linters share one build cache.
export CGO_ENABLED := $(if $(findstring -race,$(TESTFLAGS)),1,0)

.PHONY: build install demo console test testacc test-crash test-long test-install fuzz bench fmt lint generate check-generated snapshot

build:
	go build $(BUILDFLAGS) -o $(PROGRAM) .
	ln -sf $(notdir $(PROGRAM)) bin/membership

# One commit and one Go version give one binary, wherever it is built, so a lock file fits every build.
install: BUILDFLAGS = -trimpath -buildvcs=false
install: build
	$(PROGRAM) install

demo: build
	@scripts/demo

console: build
	@scripts/console

# Unit and acceptance tests, on real Terraform, SQLite, PostgreSQL and Chromium.
test:
	TF_ACC_TERRAFORM_PATH=$(TERRAFORM) go test -timeout 20m $(TESTFLAGS) ./...

testacc:
	TF_ACC_TERRAFORM_PATH=$(TERRAFORM) go test -timeout 20m $(TESTFLAGS) ./internal/provider

test-crash:
	MEMBERSHIP_TEST_KILLS=100 go test -count=1 -timeout 30m -v -run Kill ./internal/cli

# The seeded random tests, of which make test runs a sample.
test-long:
	MEMBERSHIP_TEST_OPERATIONS=1000000 go test -count=1 -timeout 1h -v -run Exactly ./internal/admin
	MEMBERSHIP_TEST_FAULT_ROUNDS=20 go test -count=1 -timeout 1h -v -run NoAnswerContradicts ./internal/server
	MEMBERSHIP_TEST_REFACTORINGS=500 TF_ACC_TERRAFORM_PATH=$(TERRAFORM) go test -count=1 -timeout 2h -v -run NoRefactoring ./internal/cli

test-install: snapshot
	scripts/test-install

# make test runs each fuzzer's seeds and a seeded random sample. This searches for more.
FUZZTIME ?= 10s
fuzz:
	@set -e; for package in access guardrail provider review; do \
		for target in $$(go test -list '^Fuzz' ./internal/$$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) ./internal/$$package; \
		done; \
	done

bench: build
	TF_ACC_TERRAFORM_PATH=$(TERRAFORM) go -C tools/bench run . $(BENCH)

bin/golangci-lint: tools/go.mod
	go -C tools build -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

bin/tfplugindocs: tools/go.mod
	go -C tools build -o ../$@ github.com/hashicorp/terraform-plugin-docs/cmd/tfplugindocs

bin/goreleaser:
	GOBIN=$(CURDIR)/bin go install $(GORELEASER)

fmt: bin/golangci-lint
	gofmt -w main.go internal examples tools
	bin/golangci-lint fmt ./...
	cd tools && ../bin/golangci-lint fmt ./...
	cd tools/bench && ../../bin/golangci-lint fmt ./...
	$(TERRAFORM) fmt -recursive examples

lint: bin/golangci-lint
	go vet ./...
	go -C tools vet ./...
	go -C tools/bench vet ./...
	bin/golangci-lint run ./...
	cd tools && ../bin/golangci-lint run ./...
	cd tools/bench && ../../bin/golangci-lint run ./...
	$(TERRAFORM) fmt -check -recursive examples

generate: build bin/tfplugindocs
	scripts/generate

check-generated: generate
	@test -z "$$(git status --porcelain -- docs templates openapi.yaml)" || \
		{ git status --short -- docs templates openapi.yaml; echo "These are stale: run make generate and commit."; exit 1; }

# goreleaser check wants a Git remote, though a snapshot publishes nothing. This one counts only where there is none.
STAND_IN_REMOTE := GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=remote.origin.url GIT_CONFIG_VALUE_0=https://example.com/example/membership.git
snapshot: bin/goreleaser
	$(STAND_IN_REMOTE) bin/goreleaser check
	bin/goreleaser release --snapshot --clean --skip=sign $(SNAPSHOTFLAGS)
