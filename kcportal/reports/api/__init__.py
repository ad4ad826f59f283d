"""The API of the report: its versions, their files, and comments."""
