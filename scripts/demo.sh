#!/bin/sh
# Shows a mistake in examples/demo stopping its first plan, mends it, and tests a module without credentials.
# A stand-in with the vendors' schemas takes the place of their providers, so nothing is downloaded from a registry.
set -eu
. scripts/workdir.sh

install_stand_in() {
  platform=$(go env GOOS)_$(go env GOARCH)
  go build -ldflags "-s -w" -o .cache/stand-in ./internal/testkit/vendors
  for address in "$@"; do
    folder=.cache/plugins/registry.terraform.io/$address/0.1.0/$platform
    mkdir -p "$folder"
    cp .cache/stand-in "$folder/terraform-provider-${address#*/}$(go env GOEXE)"
  done
}

plan() {
  "$TERRAFORM" -chdir="$work" plan -input=false -no-color >"$work/plan.txt" 2>"$work/errors.txt"
}

install_stand_in huaweicloud/huaweicloud oracle/oci
workdir demo

printf '\nA stack for Huawei Cloud, with a check beside it (examples/demo):\n\n'
cat "$work/main.tf"
echo
cat "$work/check.tf"

printf '\n$ terraform plan    # nothing exists yet; only the error is shown\n'
if plan || ! grep -q 'The claim does not hold' "$work/errors.txt"; then
  cat "$work/errors.txt" >&2
  echo "The check should have stopped this plan." >&2
  exit 1
fi
cat "$work/errors.txt"

printf '\n$ terraform plan    # with only GetObject on site/* for visitors\n\n'
sed 's|\["Get\*", "List\*"\]|["GetObject"]|; s|\["site", "site/\*"\]|["site/*"]|' examples/demo/main.tf >"$work/main.tf"
plan || { cat "$work/errors.txt" >&2; exit 1; }
grep '^Plan:' "$work/plan.txt"

printf '\n$ terraform test    # examples/oci-module, with a mock provider and no credentials\n\n'
workdir oci-module
"$TERRAFORM" -chdir="$work" test -no-color
