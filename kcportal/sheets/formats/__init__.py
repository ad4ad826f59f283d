"""One reader for each file format. Each gives tables of cells and knows nothing of what they mean."""
