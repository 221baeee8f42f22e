"""One file a format. Each writes a title and some tables, and keeps a user's text as text."""
