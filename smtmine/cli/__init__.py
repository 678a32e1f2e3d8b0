"""The command line. Each command fills its settings, calls one function, and prints the result."""
