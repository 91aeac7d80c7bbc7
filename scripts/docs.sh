#!/bin/sh
# Generates the manual into the folder that is given, from the schema, templates/ and examples/.
set -eu
. scripts/workdir.sh
workdir provider

# tfplugindocs looks the provider up by its bare name.
"$TERRAFORM" -chdir="$work" providers schema -json | sed 's|"terraform.local/local/policy"|"policy"|' >"$work/schema.json"
go run ./internal/manual templates "$work/templates"
rm -rf "$1"
.cache/bin/tfplugindocs generate --provider-name policy --rendered-provider-name policy --providers-schema "$work/schema.json" \
  --website-source-dir .cache/work/templates --rendered-website-dir "$1" >"$work/log" || { cat "$work/log" >&2; exit 1; }
