"""Recognises a traced step as algebra, which gives exact periods and jumps."""
