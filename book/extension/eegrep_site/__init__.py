"""What only the site and the slides need. `eegrep.book.run` puts this package on the path."""
