"""The benchmarks of docs/speed.md. They set CPU affinity and read /proc, so they need Linux."""
