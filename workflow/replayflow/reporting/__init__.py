"""What a study says about itself: its Methods, quality pages and report."""
