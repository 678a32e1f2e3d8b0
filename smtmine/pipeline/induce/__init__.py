"""The stages of `induce`: pairing phrases, and translating the terms of two collections."""
