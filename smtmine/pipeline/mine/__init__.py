"""The stages of a round of mining, the rounds, and their output."""
