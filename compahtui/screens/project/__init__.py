"""The project in the app.

screen  the Project screen
adding  opening a project, and `P`
"""
