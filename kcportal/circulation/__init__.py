"""Sets of artefacts, the routes that they travel, and forms B.1 and B.2."""
