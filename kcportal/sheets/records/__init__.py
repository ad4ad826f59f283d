"""Long tables, with a heading for each column and a row for each record: finding them, and reading their cells."""
