"""Learning lexicons, phrase pairs and terms from text that is not parallel."""
