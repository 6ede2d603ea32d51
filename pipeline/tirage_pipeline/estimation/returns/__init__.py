"""What the field brings back, read, checked and set beside the selected addresses."""
