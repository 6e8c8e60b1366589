"""What runs notebooks: single runs, sweeps, reports, handouts, the scorecard and the site."""

import sys

from eegrep.book._toc import ROOT

sys.path.append(str(ROOT / "book/extension"))  # the site's own code lies with the site
