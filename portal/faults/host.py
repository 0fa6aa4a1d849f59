"""The launcher, serving the market that the run has opened. `serve` itself would refuse its simulated clock."""

import sys

from portal.launcher.serving import serve
from portal.launcher.signals import raise_on_stop_signals
from portal.launcher.web_address import WebAddress

if __name__ == "__main__":
    raise_on_stop_signals()
    sys.exit(serve("real", WebAddress(sys.argv[1], int(sys.argv[2])), open_market=lambda: None))
