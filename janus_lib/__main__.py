import sys

from janus_lib.cli import main

sys.exit(main())
