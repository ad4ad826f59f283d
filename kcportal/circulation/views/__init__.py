"""The pages of the circulation."""
