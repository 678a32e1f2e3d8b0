"""Readers of collections of articles: JSON, WARC, SGML, tables, plain text and folders."""
