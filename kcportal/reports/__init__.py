"""What a report says, its versions, and the way from Draft A to the published final report."""
