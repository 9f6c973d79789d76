from reliadash.ui import shell

with shell.screen("estimators"):
    pass
