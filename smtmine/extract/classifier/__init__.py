"""Word posteriors, features, the networks and their synthetic training pairs."""
