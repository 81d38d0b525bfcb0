"""The services of rounds, bids and the principal outcome."""
