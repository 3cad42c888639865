"""The default model: a character tagger whose lexicon grows from the text it reads."""
