"""The project file, and the report that is built from it.

The file
    toml_text    its limits, and its tables with their comments
    keys         a request as the keys of a TOML table, and back
    reading      the file, checked whole before any work
    editing      changing it, with the comments that a person typed kept
    listings     it as the tables that the app shows
    draft        a first project for a data file
    reasons      why a draft chose its set-up
A build
    build        carrying out every entry, and writing the folder
    outcome      one entry, and which of its views are shown
    labels       the same under the names to print
    setups       the same under the other usual set-ups
    changes      what differs from the last build
    folder       the output folder: replacing a build whole, and nothing else
What the report says
    report       its summary and its sections, whatever its form
    overview     the survey and its design
    statements   a tree or an ordination in words
    methods      the Methods, each said once
    page_tables  a listing as a table for the page
    figures      drawing them
    markup       Markdown in notes, and taxa in italics
    record       the reading, the checksums and the commands
Its forms
    html_report, word_report, word_styles, workbook
"""
