"""What every part of certify speaks of: problems, settings and the log of a search."""
