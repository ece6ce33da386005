"""The postprocessor (section 2.6; D.2). It reads only ADJGPS and ADJOBS, and rejects nothing."""
