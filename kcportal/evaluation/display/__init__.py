"""The tables and graphs of the pages. These modules load matplotlib, so a view imports them when it runs."""
