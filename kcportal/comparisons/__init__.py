"""A comparison: its protocol, laboratories, members, stages, ballots and history, and who may see and do what."""
