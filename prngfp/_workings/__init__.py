"""Work shown step by step: its words in two languages, and the formats in which it is handed in."""
