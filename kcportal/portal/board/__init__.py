"""The three parts of the pilot's board: what needs attention, the table of visits, and the timeline."""
