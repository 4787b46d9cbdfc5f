"""`python -m kyfan.replication`, which Ctrl-C ends without a traceback even while it loads."""

import signal
import sys

try:
    from kyfan.replication.__main__ import main

    sys.exit(main())
except KeyboardInterrupt:
    sys.exit(128 + signal.SIGINT)  # as a shell reports it
