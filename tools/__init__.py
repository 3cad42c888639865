"""Builders and benchmarks. Run each from the project's root: python -m tools.NAME --help."""
