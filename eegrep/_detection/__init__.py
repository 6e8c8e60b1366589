"""From a recording to alarms: a stored model, and running it over long records."""

NOTICE = "For teaching and research. This is not a medical device."
