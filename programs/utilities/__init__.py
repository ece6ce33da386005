"""The IBM utilities that the jobs of TRAV10's manual call on."""
