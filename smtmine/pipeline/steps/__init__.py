"""The work folder, its hashes, and execution on threads or on Dask."""
