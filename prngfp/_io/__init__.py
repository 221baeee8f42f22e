"""Text and tables: reading the files that people bring."""
