"""N-gram language models: Kneser-Ney estimation and KenLM queries."""
