"""Set-up, build and demo scripts, and the scenes that the tests and benchmarks share."""
