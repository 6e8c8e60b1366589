"""The one place that decides, from its name, what a column, channel, event, label or file is.

The readers ask here, and keep no word list of their own. What is certain they do; what is likely they do and
write in the notes; what is doubtful they refuse, with the parameter that settles it.
"""

from eegrep.datasets.own.meaning import channels, columns, events, files, labels

__all__ = ["channels", "columns", "events", "files", "labels"]
