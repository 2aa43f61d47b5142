"""Routes, places and outlines on one plan in metres, and the way back to the earth."""
