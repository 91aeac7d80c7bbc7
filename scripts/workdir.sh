# Sourced. workdir EXAMPLE copies an example into .cache/work and initialises it
# with the providers in .cache/plugins, apart from the user's own settings.
workdir() {
  # The copy lies as deep as the example does, so that its path to the mock files holds.
  work=$PWD/.cache/work
  rm -rf "$work"
  cp -R "examples/$1" "$work"
  : >"$work/cli.tfrc"
  export TF_CLI_CONFIG_FILE="$work/cli.tfrc"
  unset TF_DATA_DIR TF_PLUGIN_CACHE_DIR TF_WORKSPACE
  "$TERRAFORM" -chdir="$work" init -input=false -plugin-dir="$PWD/.cache/plugins" >/dev/null
}
