"""How large a job may be, and what it gets when it does not say."""

# MVT's own.
STEPS = 255
DDS_IN_STEP = 255
INSTREAM_PROCEDURES = 15
COND_TESTS = 8
EXTENTS = 16

# Ours, far above any real use, so that a runaway deck is refused at once.
JOBS_IN_DECK = 1000
STATEMENTS = 20_000  # in a job, with its procedures expanded
OPERAND_CHARACTERS = 8192  # in a statement, before and after substitution
SYMBOL_CHARACTERS = 255
ERRORS = 50  # reported for one job

# The reader's defaults.
DEFAULT_REGION_K = 256
DEFAULT_STEP_SECONDS = 30 * 60
