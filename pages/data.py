from reliadash.ui import shell

with shell.screen("data"):
    pass
