"""What turns the algorithms into a book: chapters, their parameters and figures, runs, the site."""
