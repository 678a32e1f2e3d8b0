"""Repair of crawled text: markup, double encoding, ligatures and wrapped lines."""
