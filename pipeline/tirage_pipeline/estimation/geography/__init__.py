"""Which samples a survey rests on, and the one map on which their addresses are placed."""
