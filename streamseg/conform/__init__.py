"""Output rules that turn a model's words into those of another standard."""
