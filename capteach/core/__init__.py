"""What every method shares: results, checks on counts, searches and random numbers."""
