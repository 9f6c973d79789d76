from reliadash.ui import shell

with shell.screen("report"):
    pass
