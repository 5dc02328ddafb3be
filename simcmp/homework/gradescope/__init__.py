"""Grading on Gradescope: the zip that an instructor uploads, and what it does there."""
