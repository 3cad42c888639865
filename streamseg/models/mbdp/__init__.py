"""MBDP-1: a lexicon of counted words, and a spelling model for the rest."""
