# For make mutate. The thresholds stand here because gremlins 0.6.0 ignores them as flags.
unleash:
  # A mutant is built anew, which takes far longer than the cached run that the timeout is measured against.
  timeout-coefficient: 20
  threshold:
    efficacy: 90
    mutant-coverage: 90
mutants:
  invert-logical:
    enabled: true
  invert-loopctrl:
    enabled: true
