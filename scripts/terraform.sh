#!/bin/sh
# Prints the absolute path of Terraform: the one that TERRAFORM names, the one on
# PATH, or a pinned version that it installs into .cache.
set -eu
version=1.11.4
bin=$PWD/.cache/bin

if found=$(command -v "${TERRAFORM:-terraform}") && [ -x "$found" ]; then
  echo "$(cd "$(dirname "$found")" && pwd)/$(basename "$found")"
elif [ -n "${TERRAFORM:-}" ]; then
  echo "TERRAFORM is $TERRAFORM, which is not a program." >&2
  exit 1
elif [ -x "$bin/terraform" ] || {
  echo "Terraform is not on PATH; installing $version into .cache/bin." >&2
  GOBIN=$bin go install github.com/hashicorp/hc-install/cmd/hc-install@v0.10.0 >&2 &&
    "$bin/hc-install" install -version "$version" -path "$bin" terraform >&2
}; then
  echo "$bin/terraform"
else
  echo "Terraform could not be downloaded. Install Terraform 1.8 or later (https://developer.hashicorp.com/terraform/install)," >&2
  echo "and put it on PATH or run make with TERRAFORM=/path/to/terraform." >&2
  exit 1
fi
