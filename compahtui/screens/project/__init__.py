"""The report in the app.

screen    the Report screen
adding    opening, changing and saving its project, and `P`
building  drafting and building it
"""
