version: "2"

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, exhaustive, forcetypeassert, gocritic, misspell, nilerr, predeclared, unconvert, unparam, usetesting]
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    # Imports point one way. Each rule lists all that a layer may import.
    depguard:
      rules:
        values:
          files:
            - "**/internal/engine/finding/*.go"
            - "**/internal/engine/glob/*.go"
            - "**/internal/engine/input/*.go"
            - "**/internal/engine/request/*.go"
            - "**/internal/engine/schema/*.go"
            - "**/internal/printable/*.go"
            - "!$test"
          allow:
            - $gostd
            - github.com/agext/levenshtein
            - terraform-provider-policy/internal/printable
            - terraform-provider-policy/internal/engine/finding
            - terraform-provider-policy/internal/engine/input
        language:
          files:
            - "**/internal/engine/rule/*.go"
            - "!$test"
          allow:
            - $gostd
            - terraform-provider-policy/internal/engine/finding
            - terraform-provider-policy/internal/engine/glob
            - terraform-provider-policy/internal/engine/input
            - terraform-provider-policy/internal/engine/request
        solver:
          files:
            - "**/internal/engine/solve/*.go"
            - "!$test"
          allow:
            - $gostd
            - terraform-provider-policy/internal/engine/glob
            - terraform-provider-policy/internal/engine/rule
        answers:
          files:
            - "**/internal/engine/decide/*.go"
            - "**/internal/engine/prove/*.go"
            - "!$test"
          allow:
            - $gostd
            - terraform-provider-policy/internal/engine/finding
            - terraform-provider-policy/internal/engine/glob
            - terraform-provider-policy/internal/engine/input
            - terraform-provider-policy/internal/engine/request
            - terraform-provider-policy/internal/engine/rule
            - terraform-provider-policy/internal/engine/solve
            - terraform-provider-policy/internal/engine/decide
            - terraform-provider-policy/internal/printable
        # Every other folder below engine is a cloud, or what the clouds share.
        clouds:
          list-mode: lax
          files:
            - "**/internal/engine/*/**"
            - "!**/internal/engine/finding/*.go"
            - "!**/internal/engine/glob/*.go"
            - "!**/internal/engine/input/*.go"
            - "!**/internal/engine/request/*.go"
            - "!**/internal/engine/schema/*.go"
            - "!**/internal/engine/rule/*.go"
            - "!**/internal/engine/solve/*.go"
            - "!**/internal/engine/decide/*.go"
            - "!**/internal/engine/prove/*.go"
            - "!$test"
          deny:
            - { pkg: github.com, desc: a cloud needs only the standard library and the rule language }
            - { pkg: terraform-provider-policy/internal/engine$, desc: the engine imports the clouds }
            - { pkg: terraform-provider-policy/internal/engine/decide, desc: a cloud compiles to the rule language and answers nothing }
            - { pkg: terraform-provider-policy/internal/engine/prove, desc: a cloud compiles to the rule language and answers nothing }
        engine:
          files:
            - "**/internal/engine/*.go"
            - "!$test"
          allow:
            - $gostd
            - github.com/hashicorp/go-hclog
            - terraform-provider-policy/internal/printable
            - terraform-provider-policy/internal/engine
        ask:
          files:
            - "**/internal/ask/*.go"
            - "!$test"
          allow:
            - $gostd
            - terraform-provider-policy/internal/engine
            - terraform-provider-policy/internal/printable
        callers:
          list-mode: lax
          files: ["**/internal/source/**", "**/internal/review/**", "**/cmd/**", "!$test"]
          deny:
            - { pkg: github.com/hashicorp/terraform-plugin, desc: only the provider speaks the plugin protocol }
            - { pkg: terraform-provider-policy/internal/provider, desc: only main imports the provider }
        shared:
          list-mode: lax
          files: ["**/internal/tfvalue/*.go", "**/internal/question/*.go", "**/internal/datasources/*.go"]
          deny:
            - { pkg: terraform-provider-policy/internal/provider, desc: the provider imports these packages }
        offline:
          list-mode: lax
          files: ["**/internal/**", "**/cmd/**", "!$test", "!**/internal/testkit/**"]
          deny:
            - { pkg: os/exec, desc: the provider runs no other program }
            - { pkg: net/http, desc: the provider opens no connection }
            - { pkg: net$, desc: the provider opens no connection }
            - { pkg: terraform-provider-policy/internal/testkit, desc: it is for tests }
