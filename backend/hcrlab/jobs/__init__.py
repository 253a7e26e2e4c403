"""Work too long for a live request: planning batches, running one, reducing them, and the two runners."""
