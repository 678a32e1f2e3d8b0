"""Scores against a reference: word links, mined pairs and translations."""
