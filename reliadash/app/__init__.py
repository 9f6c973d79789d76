"""Widgets and browser state: the only subpackage that imports Streamlit."""
