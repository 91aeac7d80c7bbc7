# Builds the files that the Terraform and OpenTofu registries expect of a release, and beside them the
# policy-check command and the mock files.
version: 2
project_name: terraform-provider-policy

builds:
  - id: provider
    binary: "{{ .ProjectName }}_v{{ .Version }}"
    env: &env [CGO_ENABLED=0]
    flags: &flags [-trimpath]
    ldflags: &ldflags ["-s -w -X main.version={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"
    targets: &targets
      - linux_amd64
      - linux_arm64
      - linux_arm_6
      - darwin_amd64
      - darwin_arm64
      - windows_amd64
      - windows_arm64
  - id: command
    main: ./cmd/policy-check
    binary: policy-check
    env: *env
    flags: *flags
    ldflags: *ldflags
    mod_timestamp: "{{ .CommitTimestamp }}"
    targets: *targets

archives:
  - id: provider
    ids: [provider]
    formats: [zip]
    name_template: "{{ .ProjectName }}_{{ .Version }}_{{ .Os }}_{{ .Arch }}"
    files: [LICENSE]
  # A registry takes a zip file that is named for a platform to be the provider, so the others are tar files.
  - id: command
    ids: [command]
    formats: [tar.gz]
    name_template: "policy-check_{{ .Version }}_{{ .Os }}_{{ .Arch }}"
    files: [LICENSE]
  - id: mocks
    meta: true
    formats: [tar.gz]
    name_template: "policy-mocks_{{ .Version }}"
    files: [LICENSE, "mocks/**/*"]

checksum:
  name_template: "{{ .ProjectName }}_{{ .Version }}_SHA256SUMS"
  algorithm: sha256
  extra_files: &manifest
    - glob: terraform-registry-manifest.json
      name_template: "{{ .ProjectName }}_{{ .Version }}_manifest.json"

signs:
  - artifacts: checksum
    args: [--batch, --local-user, "{{ .Env.GPG_FINGERPRINT }}", --output, "${signature}", --detach-sign, "${artifact}"]

release:
  extra_files: *manifest

# Terraform installs a prerelease only if it is asked for by name.
snapshot:
  version_template: "{{ incpatch .Version }}"

changelog:
  disable: true
