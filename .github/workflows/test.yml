name: test
on:
  pull_request:
  push: { branches: [main] }
permissions: { contents: read }
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      matrix:
        terraform: ["1.11.4", latest] # the latest also runs the tests of identity and query
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: { go-version-file: go.mod }
      - uses: hashicorp/setup-terraform@v3
        with: { terraform_version: "${{ matrix.terraform }}", terraform_wrapper: false }
      # The generated docs depend on Terraform's version, so only one version checks them.
      - run: ${{ matrix.terraform == 'latest' && 'make test' || '.ci/run' }}
