# shellcheck shell=bash
# For other scripts to source.

# Installs these packages of Debian or Ubuntu, or elsewhere says that they are needed.
apt_install() {
    if ! command -v apt-get >/dev/null; then
        echo "The tests need what Debian calls $*; install that and run this again." >&2
        exit 1
    fi
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --no-install-recommends "$@" >/dev/null
}
