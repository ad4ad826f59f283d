"""Finding a table's structure, before any of its numbers is read: titles, headings, units, records and footnotes.

`blocks` cuts a sheet at its headings, `columns` joins the rows of headings, and `column_finder` says which column
holds what. A table that lies on its side is first laid out again by `turned`.
"""
