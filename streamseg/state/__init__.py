"""Everything a segmenter knows, and each operation on it, written once."""
