"""Moses tables, a phrase-based decoder that reads them, and weight tuning."""
