"""The forms of a comparison itself."""
