"""The root of the REST API, its routes, its schema and its reference page."""
