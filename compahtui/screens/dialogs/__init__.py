"""Dialogs that stand over a screen.

file_picker  recent files, the samples, and the folders
export       a kind of file, its name, and a figure's look
help         F1, and the app's past messages
"""
