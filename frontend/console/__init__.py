"""The auctioneer's console."""
