"""Word alignment: Model 1, the HMM, agreement and symmetrisation."""
