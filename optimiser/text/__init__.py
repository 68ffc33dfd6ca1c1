"""What is said about each kind of result, and the progress bar."""
