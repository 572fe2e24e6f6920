"""What Run all writes itself: the linked values, and the checks of all the parts."""
