"""What makes the four ideas fast, and what explains a mistaken call."""
