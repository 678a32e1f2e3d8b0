"""Translating the terms of a domain, from two comparable collections and a seed."""
