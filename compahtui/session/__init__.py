"""The app's state, without Textual.

session         `Session`, which joins the parts below
choices         all that the user has chosen, as one value, and its undo
analysis_state  the list of analyses, and what is set for each
shown           the run on show, and those that it is set against
saved_runs      saving, pinning and forgetting runs
run_files       COMPAH's output files, over a series of runs
file_watch      noticing that the open file has changed
changes         which samples moved, and whether a finding held
work, cache     getting a stage or a result, from the cache or a worker
form/           parsing and stepping the options, recipes, and their warnings
kept_cut        the groups on show as a factor
name_choices    the decisions of the Names screen
export_choices  what can be exported
project         the open project
clipboard       copying on the user's own computer
jobs/           work in child processes
storage/        what is kept from one day to the next
"""
