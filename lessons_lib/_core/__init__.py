"""Algorithms that more than one topic uses. They check no input, and know nothing of the topics."""
