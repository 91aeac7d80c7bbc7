#!/bin/sh
# Plans and tests examples/demo.
set -eu
. scripts/workdir.sh
workdir demo
color=
[ -t 1 ] || color=-no-color

printf '\n$ terraform plan    # examples/demo; only its outputs are shown\n\n'
"$TERRAFORM" -chdir="$work" plan -input=false -no-color >"$work/plan.txt"
sed -n '/^Plan:/,/^─/p' "$work/plan.txt" | grep -v '^─'

printf '$ terraform test\n\n'
"$TERRAFORM" -chdir="$work" test $color
