"""The services of the assignment stage."""
