"""Starts the probe as a process of its own."""

import os
import sys

if __name__ == "__main__":
    folder = os.path.dirname(os.path.realpath(__file__))
    others = [entry for entry in sys.path if os.path.realpath(entry) != folder]
    sys.path[:] = [folder, *others]
    from framelens_probe.worker import main

    # The user's script must not find our files in place of its own modules.
    sys.path[:] = others
    main()
