"""The daemon's benchmarks. Memory is read from /proc, so they need Linux."""
