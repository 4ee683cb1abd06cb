"""``python -m conformance`` is the ``interdep`` command."""

from conformance._cli import main

main()
