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
      fail-fast: false
      matrix:
        # The generated docs depend on Terraform's version, so only one version checks them.
        include:
          - { tool: terraform, version: "1.11.4", run: .ci/run }
          - { tool: terraform, version: latest, run: .ci/prepare && make test }
          - { tool: tofu, version: "1.12.6", run: .ci/prepare && make demo test }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: { go-version-file: go.mod }
      - if: matrix.tool == 'terraform'
        uses: hashicorp/setup-terraform@v3
        with: { terraform_version: "${{ matrix.version }}", terraform_wrapper: false }
      - if: matrix.tool == 'tofu'
        uses: opentofu/setup-opentofu@v1
        with: { tofu_version: "${{ matrix.version }}", tofu_wrapper: false }
      - if: matrix.tool == 'tofu'
        name: Put OpenTofu ahead of any Terraform that the runner has
        run: |
          mkdir "$RUNNER_TEMP/path"
          ln -s "$(command -v tofu)" "$RUNNER_TEMP/path/terraform"
          echo "$RUNNER_TEMP/path" >>"$GITHUB_PATH"
      - run: ${{ matrix.run }}
