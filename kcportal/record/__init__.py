"""What is recorded of a result, in one place for the reader, the forms, the API, the evaluation and the report.

It has no models and imports nothing else of `kcportal`, so every other package may use it.
"""
