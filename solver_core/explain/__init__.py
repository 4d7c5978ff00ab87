"""What is said and drawn about a run: its verdict, its findings, the paper's proof, its steps."""
