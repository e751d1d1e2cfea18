"""pdptw beside its peers. docs/benchmarks.md gives the commands and the figures."""
