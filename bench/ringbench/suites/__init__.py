"""All suites, in the order in which they run. A module of suites lists its own in `SUITES`."""

from ringbench.suites import (
    bounds,
    ducts,
    farms,
    homing,
    large_bounds,
    prices,
    proofs,
    quality,
    rules,
    scale,
    separation,
    threads,
)

MODULES = (
    quality,
    scale,
    threads,
    rules,
    homing,
    bounds,
    large_bounds,
    proofs,
    ducts,
    separation,
    prices,
    farms,
)
SUITES = {suite.name: suite for module in MODULES for suite in module.SUITES}
