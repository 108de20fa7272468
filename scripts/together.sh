# shellcheck shell=bash
# For other scripts to source.

# Runs two commands at once, and fails if either does. The second one's output comes at the end.
# They form a pipeline because a background job would ignore Ctrl-C, which some tests send.
together() (
    set -euo pipefail
    log=$(mktemp)
    trap 'cat "$log"; rm -f "$log"' EXIT
    "$2" >"$log" 2>&1 | "$1" </dev/null
)
