"""Each paper's main experiment, as closely as the corpora allow."""
