"""The options form, without Textual.

field_parsing  what a person means by what they type
stepping       the values that `<` and `>` go through
recipes        sets of options
notices        the form's warnings and notes
"""
