"""Digital Calibration Certificates: `certificate` finds what one states, and `results` makes a table of several."""
