VERSION ?= 0.1.0

CACHE    := $(CURDIR)/.cache
ADDRESS  := terraform.local/local/policy
PLATFORM := $(shell go env GOOS)_$(shell go env GOARCH)
PLUGIN   := $(ADDRESS)/$(VERSION)/$(PLATFORM)/terraform-provider-policy_v$(VERSION)$(shell go env GOEXE)
BUILD    := CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=$(VERSION)"

ifeq ($(OS),Windows_NT)
PLUGIN_DIR ?= $(APPDATA)/terraform.d/plugins
else
PLUGIN_DIR ?= $(HOME)/.terraform.d/plugins
endif

# The command goes where `go install` would put it. GOPATH may be a list.
COMMAND := policy-check$(shell go env GOEXE)
BIN_DIR ?= $(or $(shell go env GOBIN),$(shell go env GOPATH | cut -d '$(if $(filter Windows_NT,$(OS)),;,:)' -f 1)/bin)

# Tools are built on first use, and stay out of go.mod.
GOLANGCI     := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
TFPLUGINDOCS := github.com/hashicorp/terraform-plugin-docs/cmd/tfplugindocs@v0.25.0
GREMLINS     := github.com/go-gremlins/gremlins/cmd/gremlins@v0.6.0
GORELEASER   := github.com/goreleaser/goreleaser/v2@v2.17.0

# Starts a recipe that needs Terraform.
WITH_TERRAFORM = TERRAFORM=$$(TERRAFORM="$(TERRAFORM)" sh scripts/terraform.sh) && export TERRAFORM &&

export CHECKPOINT_DISABLE := 1

.PHONY: demo test build install lint docs check-docs mocks fuzz mutate bench snapshot

demo: build
	@$(WITH_TERRAFORM) sh scripts/demo.sh

test:
	$(WITH_TERRAFORM) go test -count=1 -timeout 30m ./...
	@if [ "$$(go env CGO_ENABLED)" = 1 ]; then go test -count=1 -race -run Concurrent ./internal/engine; \
	else echo "The cache was tested without the race detector, which needs a C compiler."; fi

build:
	@rm -rf "$(CACHE)/plugins"
	$(BUILD) -o "$(CACHE)/plugins/$(PLUGIN)" .
	$(BUILD) -o "$(CACHE)/bin/$(COMMAND)" ./cmd/policy-check

install:
	$(BUILD) -o "$(PLUGIN_DIR)/$(PLUGIN)" .
	@echo 'Installed. In required_providers, write: policy = { source = "$(ADDRESS)" }'
	$(BUILD) -o "$(BIN_DIR)/$(COMMAND)" ./cmd/policy-check
	@echo "Installed $(BIN_DIR)/$(COMMAND)."
	@command -v policy-check >/dev/null || echo "Add $(BIN_DIR) to PATH to run it as policy-check."

lint:
	go build ./... && go vet ./...
	cd bench && go build ./... && go vet ./...
	go mod tidy -diff && cd bench && go mod tidy -diff
	GOBIN="$(CACHE)/bin" go install $(GOLANGCI)
	"$(CACHE)/bin/golangci-lint" run
	cd bench && "$(CACHE)/bin/golangci-lint" run --config ../.golangci.yml
	$(WITH_TERRAFORM) for dir in examples mocks testdata; do "$$TERRAFORM" fmt -check -diff -recursive $$dir || exit 1; done

docs: build
	GOBIN="$(CACHE)/bin" go install $(TFPLUGINDOCS)
	$(WITH_TERRAFORM) sh scripts/docs.sh docs

check-docs: build
	GOBIN="$(CACHE)/bin" go install $(TFPLUGINDOCS)
	$(WITH_TERRAFORM) sh scripts/docs.sh .cache/docs
	@diff -ru docs .cache/docs || { echo "docs/ is out of date: run make docs"; exit 1; }

mocks:
	go run ./internal/mocks mocks

FUZZTIME ?= 30s
fuzz:
	for target in JSON IBM OBS OCI Request; do go test -run '^$$' -fuzz "^Fuzz$$target$$" -fuzztime $(FUZZTIME) ./internal/engine || exit 1; done

# Changes one operator at a time, and fails if a package's own tests notice fewer than 90% of the changes.
# It builds and tests once for each change, and so takes hours. PACKAGES picks among the folders of internal/engine.
PACKAGES ?= ibm obs oci rule decide prove
mutate:
	GOBIN="$(CACHE)/bin" go install $(GREMLINS)
	for package in $(PACKAGES); do "$(CACHE)/bin/gremlins" unleash ./internal/engine/$$package || exit 1; done

# PARTS picks among: decisions patterns searches compile batches check command calls proofs
bench:
	$(WITH_TERRAFORM) cd bench && go run . $(PARTS)

snapshot:
	GOBIN="$(CACHE)/bin" go install $(GORELEASER)
	"$(CACHE)/bin/goreleaser" release --snapshot --clean --skip=sign
