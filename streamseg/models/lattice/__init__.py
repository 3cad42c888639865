"""Gao et al. (2004): a linear model over a lattice of word classes. Start with `model`."""
