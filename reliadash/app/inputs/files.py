"""The files that go with a log: later exports, a register and a production profile."""

from functools import partial

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.app.upload import file_box
from reliadash.errors import InputError
from reliadash.reading.source import DataFile, Source
from reliadash.study.edits.files import Addition, with_file, without_file

_ADDITIONS: dict[Addition, str] = {
    "export": "Another export",
    "register": "Register",
    "production": "Production profile",
}
_HELP = (
    "Another export of this log is merged with it, and counts no ticket twice. A register has a row for each asset. "
    "A production profile has a year of hourly output."
)


def other_files(source: Source) -> None:
    with st.expander("Add a file to this log", expanded=len(source.files) > 1):
        roles = [_ADDITIONS["export"]] * len(source.later_exports)
        roles += [_ADDITIONS[role] for role in ("register", "production") if source.value(f"{role}_file")]
        listed = list(zip(source.files, ["First export", *roles], strict=True))
        for at, (file, role) in enumerate(listed if source.later_exports else listed[1:]):
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.caption(show.plain(f"{role}: {file.name}"), width="stretch")
                remove = partial(state.change, "source", without_file(source, file))
                controls.button("Remove", remove, key=f"remove file {at}", type="tertiary")
        addition = st.radio("It is", list(_ADDITIONS), format_func=_ADDITIONS.__getitem__, help=_HELP)
        file_box("The file to add", partial(_add, source, addition))


def _add(source: Source, addition: Addition, name: str, content: bytes) -> None:
    try:
        with st.spinner("Reading the file"):
            state.change("source", with_file(source, addition, DataFile(name=name[:500], content=content)))
    except InputError as error:
        raise InputError(f"Could not add {name}. {str(error).removeprefix(f'{name}: ')}") from None
