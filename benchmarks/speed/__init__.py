"""Time and memory: the kernels alone, large jobs, and start-up."""
