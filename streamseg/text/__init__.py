"""Text as it arrives, and the rules that hold for it under every model."""
