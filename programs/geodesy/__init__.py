"""The geodesy that the programs share."""
