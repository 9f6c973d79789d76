from reliadash.ui import shell

with shell.screen("home"):
    pass
