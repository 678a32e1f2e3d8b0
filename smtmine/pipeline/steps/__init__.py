"""Resumable steps: the work folder, the reading of input into it, and where steps are run."""
