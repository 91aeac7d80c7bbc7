name: Test

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      matrix:
        include:
          - terraform: "1.11.4"
            run: .ci/run
          # The oldest supported Terraform has no write-only arguments, so it runs tests that need no policy_check.
          - terraform: "1.8.*"
            run: >-
              go test ./internal/provider
              -run 'VendorCases|EveryForm|Functions|DataSourcesRefuse|CreateUpdateAndDestroy|AccessWidens|ReleasedState'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - uses: hashicorp/setup-terraform@v3
        with:
          terraform_version: ${{ matrix.terraform }}
          terraform_wrapper: false
      - run: ${{ matrix.run }}
