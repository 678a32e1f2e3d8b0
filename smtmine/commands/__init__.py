"""The exported functions: one module for each module of `cli`."""
