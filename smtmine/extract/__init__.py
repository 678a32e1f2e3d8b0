"""The methods that find parallel sentences and fragments in candidate pairs."""
