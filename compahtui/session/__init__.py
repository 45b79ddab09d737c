"""The app's state, without Textual.

session         `Session`: the data, the form's options and the run on show
form            its base: the options, and the other choices that outlast the data
shown           the run on show, and those that it is set against
changes         which samples moved, and which colours stay
analysis_state  the list of analyses, and what is set for each
work            getting a stage or a result, from the cache or a worker
cache           finished stages, within a number of bytes
stepping        the values that `<` and `>` go through
recipes         sets of options
field_parsing   what a person means by what they type
form_notices    the form's warnings and notes
clipboard       copying on the user's own computer
kept_cut        the groups on show as a factor
export_choices  what can be exported
jobs/           work in child processes
storage/        what is kept from one day to the next
"""
