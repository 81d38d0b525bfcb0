"""The assignment stage: options, bids and licences."""
