"""Why should I believe these numbers, and how do I redraw a paper's figure?"""

from reliadash.app import shell, state
from reliadash.app.drawing import draw
from reliadash.app.exhibits import exhibit_buttons
from reliadash.views.validation.screen import VALIDATION

with shell.screen("validation", sidebar=False):
    draw(VALIDATION, lambda: exhibit_buttons(VALIDATION.open_view(state.current())))
