"""Textual parts, which know no screen.

views/           a widget for each kind of view
fields           a form's fields, each made from its setting
settings_dialog  a form for any settings
dialog           a frame, a question, a line of text, a page
chooser          a list that narrows as one types
analysis_list    the analyses, by question
bars             rows of tabs, and progress
keys             every key, and commands without one
key_bar          the bottom line
notices          warnings on a screen
wording          a message's settings, as fields and keys
key_queue        keys in the order typed
escape_key       esc and the next key, when they arrive together
ascii_filter     the screen in ASCII
"""
