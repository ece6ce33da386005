"""How large a job may be, and what it gets when it does not say."""

# MVT's own.
STEPS = 255
DDS_IN_STEP = 255
INSTREAM_PROCEDURES = 15
COND_TESTS = 8
EXTENTS = 16

# Ours, beside those that jcl/limits.py sets for both machines.
SYMBOL_CHARACTERS = 255
ERRORS = 50  # reported for one job

# The reader's defaults.
DEFAULT_REGION_K = 256
DEFAULT_STEP_SECONDS = 30 * 60
