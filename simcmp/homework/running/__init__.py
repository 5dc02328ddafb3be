"""The processes that run students' code, and the grader's code inside them."""
