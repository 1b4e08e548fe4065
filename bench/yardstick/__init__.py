"""Measures iqp beside open solvers, and checks every answer with code that shares nothing with iqp."""

import sys

# Models and answers hold integers of any size.
sys.set_int_max_str_digits(0)
