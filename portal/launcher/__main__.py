import sys

from portal.launcher.main import main

sys.exit(main())
