"""The app's state, without Textual.

session         `Session`: the data, the form's options and the run on show
analysis_state  what is set for each analysis
cache           finished stages, within a number of bytes
export_choices  what can be exported
field_parsing   what a person means by what they type
recipes         sets of options
jobs/           work in child processes
storage/        what is kept from one day to the next
"""
