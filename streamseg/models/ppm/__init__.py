"""PPM: spaces go where they make the text compress best."""
