"""The API of sets, artefacts, visits, and forms B.1 and B.2."""
