import sys

from tests.histories.runner import main

sys.exit(main())
