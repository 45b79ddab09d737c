"""The app's state, without Textual.

session         `Session`, with the analyses asked of it; it extends the next three
kept_runs       pinning, forgetting and reopening runs
current_run     the open data, and making the run on show
form/           the options, and the other choices that outlast the data
shown           the run on show, and those that it is set against
changes         which samples moved, and which colours stay
analysis_state  the list of analyses, and what is set for each
work            getting a stage or a result, from the cache or a worker
cache           finished stages, within a number of bytes
kept_cut        the groups on show as a factor
name_choices    the decisions of the Names screen
export_choices  what can be exported
project         the open project
clipboard       copying on the user's own computer
jobs/           work in child processes
storage/        what is kept from one day to the next
"""
