"""The principal stage: clock rounds, supplementary bids and the outcome."""
