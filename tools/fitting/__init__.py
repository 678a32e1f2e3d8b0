"""The parts of `fit_weights.py`: the labelled sets, their rows, and the optimiser."""
