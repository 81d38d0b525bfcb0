"""Every way in: pages, the API, the command line, robots and the scheduler."""
